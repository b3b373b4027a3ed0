"""The files that a user keeps on the board."""

PROFILE, PROFILE_VERSION = "/lampcard.json", 1
ANIMATION = "/lampcard.anim"
WIFI = "/wifi.json"
