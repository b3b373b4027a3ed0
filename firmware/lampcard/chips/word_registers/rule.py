"""The `registers` setting."""

from ...config.checks import register_value
from ...config.rules import RegisterTable


class WordTable(RegisterTable):
    EXAMPLE = '{"2": "0x0040"}'

    def entry(self, label: str, name: "str | int", value: object) -> object:
        return register_value(label, int(value) if isinstance(value, bool) else value, 0xFFFF)
