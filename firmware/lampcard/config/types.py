"""Only the type checker reads this module."""

from typing import Any

# What the user passed to `open`, by name, in its clean form. Each name's rule says what it holds.
Settings = dict[str, Any]
