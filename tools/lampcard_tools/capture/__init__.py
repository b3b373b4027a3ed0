"""From a logic analyser's file to what the card sent: reading, inference, report and profile.

reading -> channels -> Recording -> family, siblings -> that family's decoder -> Findings -> profile
"""
