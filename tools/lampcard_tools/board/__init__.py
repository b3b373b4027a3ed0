"""Talking to a real board: the link, installing, storing, and live pictures."""
