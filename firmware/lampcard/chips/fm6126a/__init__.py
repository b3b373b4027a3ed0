"""Plain shift registers that also have registers to set, such as the FM6126A."""
