"""A chip with numbered 16-bit registers."""

from ..chip import Chip
from .register_map import RegisterMap


class RegisterChip(Chip):
    register_map: RegisterMap

    def fields(self) -> "dict[str, tuple[int, int, int, int]]":
        return self.register_map.fields

    def field_help(self) -> "dict[str, str]":
        from .field_help import HELP

        return {name: HELP[name] for name in self.fields()}
