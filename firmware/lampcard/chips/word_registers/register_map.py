"""A chip's registers: their defaults, their named fields, and the values that are refused."""

from ...config.checks import nearest
from ...config.errors import bad

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings

    Table = dict[int, tuple[int, ...]]  # {number: (red, green, blue)}


def triple(value: "int | tuple[int, ...]") -> "tuple[int, ...]":
    return value if isinstance(value, tuple) else (value,) * 3


def single(values: "tuple[int, ...]") -> "int | tuple[int, ...]":
    return values[0] if values[0] == values[1] == values[2] else values


class RegisterMap:
    """A field is (register, lowest bit, width, step); with a step, its value is bits + 1.

    ``least`` has a field's lowest value, and ``fixed`` lists the bits that the waveform depends
    on, as (register, mask, value, reason).
    """

    def __init__(
        self,
        defaults: "dict[int, int | tuple[int, ...]]",
        fields: "dict[str, tuple[int, int, int, int]]",
        *,
        least: "dict[str, int] | None" = None,
        fixed: "tuple[tuple[int, int, int, str], ...]" = (),
    ) -> None:
        self.defaults, self.fields, self.least, self.fixed = defaults, fields, least or {}, fixed

    def find(self, name: str) -> "tuple[int, int, int, int]":
        if name not in self.fields:
            raise bad("field", name, "no such field; did you mean %s?" % nearest(name, self.fields))
        return self.fields[name]

    def number(self, given: object) -> int:
        if not isinstance(given, int) or given not in self.defaults:
            raise bad("register", given, "must be from 1 to %d" % len(self.defaults))
        return given

    def span(self, name: str) -> range:
        """The values that a field can take."""
        _, _, width, step = self.find(name)
        return range(self.least.get(name, step), (1 << width) + step)

    def get(self, table: "Table", name: str) -> "tuple[int, ...]":
        number, shift, width, step = self.find(name)
        return tuple((word >> shift & (1 << width) - 1) + step for word in table[number])

    def put(self, table: "Table", name: str, value: "int | tuple[int, ...]") -> None:
        number, shift, width, step = self.find(name)
        self._check(name, triple(value))
        mask = (1 << width) - 1 << shift
        pairs = zip(table[number], triple(value))
        table[number] = tuple(word & ~mask | part - step << shift for word, part in pairs)

    def table(self, settings: "Settings") -> "Table":
        """The defaults, then the registers that the settings give whole, then their fields."""
        table = {number: triple(value) for number, value in self.defaults.items()}
        given, scans = settings.get("registers", {}), "scan" in self.fields
        if scans:
            self.put(table, "scan", settings["scan"])
        for key in given:
            if isinstance(key, int):
                table[self.number(key)] = triple(given[key])
        for key in given:
            if isinstance(key, str):
                self.put(table, key, given[key])
        if scans and single(self.get(table, "scan")) != settings["scan"]:
            same = "register 1 must have the panel's scan=%d" % settings["scan"]
            raise bad("scan", single(self.get(table, "scan")), same)
        for name in self.least:
            self._check(name, self.get(table, name))
        for number, mask, value, reason in self.fixed:
            for word in table[number]:
                if word & mask != value:
                    wanted = (number, word, mask, value, reason)
                    raise ValueError(
                        "registers[%d]=0x%04X: the bits 0x%04X must be 0x%04X: %s" % wanted
                    )
        return table

    def _check(self, name: str, values: "tuple[int, ...]") -> None:
        allowed = self.span(name)
        if not allowed[0] <= min(values) <= max(values) <= allowed[-1]:
            raise bad(name, single(values), "must be from %d to %d" % (allowed[0], allowed[-1]))
