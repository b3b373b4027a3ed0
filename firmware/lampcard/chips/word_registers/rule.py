"""The `registers` setting."""

from ...config.checks import register_value
from ...config.rules import RegisterTable


class WordTable(RegisterTable):
    EXAMPLE = '{"2": "0x0040"}'

    def __init__(self, fields: "dict[str, tuple[int, int, int, int]]") -> None:
        self.fields = fields

    def merged(self, key: str, base: dict, changes: object) -> dict:
        """A register that is given whole replaces the fields that were set in it before."""
        whole, fields = super().merged(key, {}, changes), self.fields
        kept = {k: base[k] for k in base if k not in fields or fields[k][0] not in whole}
        return super().merged(key, kept, changes)

    def entry(self, label: str, name: "str | int", value: object) -> object:
        return register_value(label, int(value) if isinstance(value, bool) else value, 0xFFFF)
