"""Viper's pointers, for the type checker. No board reads this module.

Viper takes the address of any buffer, and checks neither its kind nor its bounds.
"""

from typing import Any, TypeAlias

ptr8: TypeAlias = Any
ptr16: TypeAlias = Any
ptr32: TypeAlias = Any
uint: TypeAlias = int
