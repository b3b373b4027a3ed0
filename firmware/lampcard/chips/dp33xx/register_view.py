"""`display.registers`, as far as it is the same for every chip on this engine."""

from ...config.checks import integer, number, register_value
from ...config.errors import bad
from ...ports import port
from . import fields
from .plan import SpwmPlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator
    from typing import Protocol

    from ...config.types import Settings
    from .fields import Fields
    from .plan import Table

    class Panel(Protocol):
        """What this module needs of its driver."""

        plan: SpwmPlan

        def check_open(self) -> None: ...
        def settle(self) -> None: ...
        def change(self, settings: Settings) -> None: ...
        def write_register(self, address: int, table: Table, settings: Settings) -> None: ...


class RegisterView:
    """It suits a chip whose registers the planner leaves alone."""

    _TUNED: "tuple[str, ...]" = ("registers",)  # the settings that a write can change

    def __init__(
        self, driver: "Panel", load_saved: "Callable[[], Settings | None]", known: "Fields"
    ) -> None:
        self._driver, self._load_saved, self._known = driver, load_saved, known
        self._opened = driver.plan.settings

    def __setattr__(self, name: str, value: object) -> None:
        if name[0] == "_":
            object.__setattr__(self, name, value)
        else:
            self._set_field(name, value)

    @property
    def _plan(self) -> SpwmPlan:
        self._driver.check_open()
        return self._driver.plan

    def __getitem__(self, address: int) -> "int | tuple[int, ...]":
        if address not in self._plan.registers:
            raise bad("register", address, "not written so far; assign a value to add it")
        return fields.single(self._plan.registers[address])

    def __setitem__(self, address: int, value: object) -> None:
        address = integer("register", address, 0, 255)
        self._write(address, fields.triple(register_value("registers[0x%02X]" % address, value)))

    def __iter__(self) -> "Iterator[int]":
        return iter(sorted(self._plan.registers))

    def __len__(self) -> int:
        return len(self._plan.registers)

    def _get_field(self, name: str) -> "int | tuple[int, ...]":
        return fields.single(fields.get(self._plan.registers, name, self._known))

    def _set_field(self, name: str, value: object) -> None:
        table = dict(self._plan.registers)
        fields.put(table, name, value, self._known)
        address = self._known[name][0]
        self._write(address, table[address])

    def _write(self, address: int, values: "tuple[int, ...]") -> None:
        plan = self._settled()
        table, settings = dict(plan.registers), dict(plan.settings)
        table[address] = values
        fields.check_shared(table, self._known)
        self._pin(settings, table, [address])
        if address in plan.facts.BURST or address not in plan.registers:
            self._driver.change(settings)
        else:
            self._driver.write_register(address, table, settings)

    def _settled(self) -> SpwmPlan:
        self._driver.check_open()
        self._driver.settle()
        return self._driver.plan

    def _pin(self, settings: "Settings", table: "Table", addresses: "list[int]") -> None:
        """Make these registers part of the settings, in place of any of their fields."""
        own, known = settings.get("registers", {}), self._known
        own = {k: own[k] for k in own if isinstance(k, int) or known[k][0] not in addresses}
        own.update({address: fields.single(table[address]) for address in addresses})
        settings["registers"] = own

    def sweep(
        self, field: "str | int", values: "Iterable[object] | None" = None, seconds: float = 1
    ) -> None:
        """Try each value of a field or an address in turn, then put the first back.

        Values that are refused are passed over. Ctrl-C ends the sweep.
        """
        seconds = number("seconds", seconds, 0, 3600)
        if not isinstance(field, str):
            field = integer("register", field, 0, 255)
        every = fields.span(field, self._known) if isinstance(field, str) else range(256)
        before = self._plan.settings
        try:
            for value in every if values is None else values:
                try:
                    if isinstance(field, str):
                        self._set_field(field, value)
                    else:
                        self[field] = value
                except ValueError as error:
                    print("skipped:", error)
                    continue
                print(field if isinstance(field, str) else "0x%02X" % field, "=", value)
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
        now = self._plan.settings
        settings = {key: now[key] for key in now if key not in self._TUNED}
        settings.update({key: source[key] for key in source if key in self._TUNED})
        self._driver.change(settings)

    def __repr__(self) -> str:
        table = self._plan.registers
        lines = ["addr  R  G  B   fields"]
        for address in sorted(table):
            names = sorted(name for name in self._known if self._known[name][0] == address)
            decoded = " ".join("%s=%s" % (name, self._get_field(name)) for name in names)
            lines.append(
                ("0x%02X  %02X %02X %02X  " % ((address,) + table[address]) + decoded).rstrip()
            )
        return "\n".join(lines)


def add_properties(view: type, names: "Iterable[str]") -> None:
    """CircuitPython does not call __setattr__, so each field is a property too."""
    for name in names:
        setattr(view, name, _field_property(name))


def _field_property(name: str) -> property:
    return property(lambda self: self._get_field(name), lambda self, v: self._set_field(name, v))
