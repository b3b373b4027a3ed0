"""A package for each family of chips, and in `catalog` a table for each chip.

A board imports only the modules of the chip that it drives.
"""
