"""What users type: settings and their rules, the built-in profiles, and the saved files."""
