"""Numbered 16-bit registers, which the FM6126A and ICN2053 families share."""
