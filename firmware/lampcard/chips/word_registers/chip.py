"""A chip with numbered 16-bit registers."""

from ...config.rules import Rule
from ..chip import Chip
from .register_map import RegisterMap
from .rule import WordTable


class RegisterChip(Chip):
    register_map: RegisterMap

    def with_registers(self, rules: "dict[str, Rule]") -> "dict[str, Rule]":
        rules = dict(rules)
        rules["registers"] = WordTable(self.fields())
        return rules

    def fields(self) -> "dict[str, tuple[int, int, int, int]]":
        return self.register_map.fields
