"""`display.registers`: the registers as the user tunes them."""

from ...config.checks import integer, number, register_value
from ...ports import port
from .. import catalog
from .register_map import RegisterMap, single

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator

    from ...config.types import Settings
    from ..driver import Driver
    from .register_map import Table


def registers_of(driver: "Driver", load_saved: "Callable[[], Settings | None]") -> "Registers":
    """CircuitPython does not call __setattr__, so each of the chip's fields is a property."""
    register_map = catalog.find(driver.plan.settings["chip"]).register_map  # type: ignore[attr-defined]
    fields = {name: _field_property(name) for name in register_map.fields}
    return type("Registers", (Registers,), fields)(driver, register_map, load_saved)


def _field_property(name: str) -> property:
    return property(lambda self: self._get_field(name), lambda self, v: self._set_field(name, v))


class Registers:
    def __init__(
        self,
        driver: "Driver",
        register_map: RegisterMap,
        load_saved: "Callable[[], Settings | None]",
    ) -> None:
        self._driver, self._map, self._load_saved = driver, register_map, load_saved
        self._opened = driver.plan.settings

    def __setattr__(self, name: str, value: object) -> None:
        if name[0] == "_":
            object.__setattr__(self, name, value)
        else:
            self._set_field(name, value)

    def _table(self) -> "Table":
        self._driver.check_open()
        return self._map.table(self._driver.plan.settings)

    def __getitem__(self, address: int) -> "int | tuple[int, ...]":
        return single(self._table()[self._map.number(address)])

    def __setitem__(self, address: int, value: object) -> None:
        address = self._map.number(integer("register", address, 0, 255))
        self._write(address, register_value("registers[%d]" % address, value, 0xFFFF))

    def __iter__(self) -> "Iterator[int]":
        return iter(sorted(self._table()))

    def __len__(self) -> int:
        return len(self._table())

    def _get_field(self, name: str) -> "int | tuple[int, ...]":
        return single(self._map.get(self._table(), name))

    def _set_field(self, name: str, value: object) -> None:
        table, address = self._table(), self._map.find(name)[0]
        value = int(value) if isinstance(value, bool) else value
        self._map.put(table, name, register_value(name, value, self._map.span(name)[-1]))
        self._write(address, single(table[address]))

    def _write(self, address: int, value: "int | tuple[int, ...]") -> None:
        own, fields = self._driver.plan.settings.get("registers", {}), self._map.fields
        own = {key: own[key] for key in own if key not in fields or fields[key][0] != address}
        own[address] = value
        self._restore({"registers": own})

    def sweep(
        self, field: "str | int", values: "Iterable[object] | None" = None, seconds: float = 1
    ) -> None:
        """Try each value of a field or a register in turn, then put the first back.

        Values that are refused are passed over. Ctrl-C ends the sweep.
        """
        seconds = number("seconds", seconds, 0, 3600)
        if isinstance(field, str):
            every = self._map.span(field)
            values = every if values is None else values
        else:
            field = self._map.number(field)
        if values is None:
            raise ValueError("values is missing: a register has 65,536, so list those to try")
        before = self._driver.plan.settings
        try:
            for value in values:
                try:
                    if isinstance(field, str):
                        self._set_field(field, value)
                    else:
                        self[field] = value
                except ValueError as error:
                    print("skipped:", error)
                    continue
                print(field, "=", value)
                for _ in range(int(seconds * 100)):
                    port.pause(10_000)
        finally:
            self._restore(before)

    def revert(self) -> None:
        """Go back to the saved values, or to those of open() if another panel's are saved."""
        saved = self._load_saved() or {}
        same = all(saved.get(k) == self._opened.get(k) for k in ("chip", "width", "height", "scan"))
        self._restore(saved if same else self._opened)

    def reset(self) -> None:
        """Go back to the chip's defaults."""
        self._restore({})

    def _restore(self, source: "Settings") -> None:
        self._driver.check_open()
        settings = dict(self._driver.plan.settings)
        settings.pop("registers", None)
        if "registers" in source:
            settings["registers"] = source["registers"]
        self._driver.change(settings)

    def __repr__(self) -> str:
        table, fields = self._table(), self._map.fields
        lines = ["reg  R    G    B     fields"]
        for address in sorted(table):
            names = sorted(name for name in fields if fields[name][0] == address)
            decoded = " ".join("%s=%s" % (name, self._get_field(name)) for name in names)
            words = "%-3d  %04X %04X %04X  " % ((address,) + table[address])
            lines.append((words + decoded).rstrip())
        return "\n".join(lines)
