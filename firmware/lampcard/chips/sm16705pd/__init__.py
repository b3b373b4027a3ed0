"""Strings of RGBWY chips on a return-to-zero line, such as the SM16705PD."""
