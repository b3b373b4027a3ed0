"""`display.registers`: the registers as the user tunes them."""

from ...config.checks import integer, number, per_color, register_value
from ...config.errors import bad
from ...ports import port
from . import current, fields
from .plan import ASKS, CURRENT_MA, MODES, SpwmPlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator
    from typing import Protocol

    from ...config.types import Settings
    from .plan import Table

    class Panel(Protocol):
        """What this module needs of its driver."""

        plan: SpwmPlan

        def check_open(self) -> None: ...
        def settle(self) -> None: ...
        def change(self, settings: Settings) -> None: ...
        def write_register(self, address: int, table: Table, settings: Settings) -> None: ...


# The bits that ROW or the grey ceiling depend on.
_TIMING_BITS = {0x02: 0x3F, 0x03: 0x7F, 0x04: 0x7F, 0x05: 0xFF, 0x06: 0x07, 0x0C: 0xC0}
_PLANNED = (0x03, 0x04, 0x06)
# The settings that a change of register can rewrite.
_TUNED = ASKS + tuple("registers mode mode_code current_ma dclk_hz line_clocks repeats".split())


class Registers:
    def __init__(self, driver: "Panel", load_saved: "Callable[[], Settings | None]") -> None:
        self._driver, self._load_saved = driver, load_saved
        self._chip, self._opened = driver.plan.facts, driver.plan.settings

    def __setattr__(self, name: str, value: object) -> None:
        if name[0] == "_":
            object.__setattr__(self, name, value)
        elif name == "current_ma":
            self._set_current(value)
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
        return fields.single(fields.get(self._plan.registers, name))

    def _set_field(self, name: str, value: object) -> None:
        table = dict(self._plan.registers)
        fields.put(table, name, value)
        address = fields.FIELDS[name][0]
        self._write(address, table[address])

    def _get_current(self) -> "float | tuple[float, ...] | None":
        plan = self._plan
        amounts = current.current_ma(self._chip, plan.registers, plan.settings.get("rext_ohms"))
        return fields.single(amounts) if amounts else None

    def _set_current(self, value: object) -> None:
        wanted = per_color("current_ma", value, lambda ma: number("current_ma", ma, *CURRENT_MA))
        table = dict(self._plan.registers)
        current.set_current(self._chip, table, self._plan.settings.get("rext_ohms"), wanted)
        if len(table) > len(self._plan.registers):
            self._write(0x0F, table[0x0F])
        self._write(0x08, table[0x08])

    current_ma = property(_get_current, _set_current)

    def _write(self, address: int, values: "tuple[int, ...]") -> None:
        driver = self._driver
        driver.check_open()
        driver.settle()
        plan = driver.plan
        table, settings = dict(plan.registers), dict(plan.settings)
        old, table[address] = table.get(address), values
        fields.check_shared(table)
        current.check_current(self._chip, table, settings.get("rext_ohms"))
        timing = not old or any((a ^ b) & _TIMING_BITS.get(address, 0) for a, b in zip(old, values))

        pins = [address]
        if address in (0x08, 0x0B, 0x0F) and settings.pop("current_ma", None):
            pins.extend(pinned for pinned in (0x08, 0x0F) if pinned in table)
        if timing and any(key in settings for key in ASKS):
            _pin_timing(plan, settings)
            pins.extend(_PLANNED)
        if timing and address == 0x0C:
            settings["mode"] = MODES[values[0] >> 6]
            settings.pop("mode_code", None)
            settings.pop("repeats", None)
        own = settings.get("registers", {})
        own = {k: own[k] for k in own if isinstance(k, int) or fields.FIELDS[k][0] not in pins}
        own.update({pinned: fields.single(table[pinned]) for pinned in pins})
        settings["registers"] = own

        if timing:
            driver.change(settings)
        else:
            driver.write_register(address, table, settings)

    def sweep(
        self, field: "str | int", values: "Iterable[object] | None" = None, seconds: float = 1
    ) -> None:
        """Try each value of a field or an address in turn, then put the first back.

        Values that are refused are passed over. Ctrl-C ends the sweep.
        """
        seconds = number("seconds", seconds, 0, 3600)
        if not isinstance(field, str):
            field = integer("register", field, 0, 255)
        every = fields.span(field) if isinstance(field, str) else range(256)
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
        """Go back to the chip's defaults. The gain stays if it was chosen for a resistor."""
        kept = {key: self._opened[key] for key in ASKS + ("dclk_hz",) if key in self._opened}
        if "rext_ohms" in self._plan.settings:
            kept["registers"] = {0x08: self[0x08]}
        self._restore(kept)

    def _restore(self, source: "Settings") -> None:
        now = self._plan.settings
        settings = {key: now[key] for key in now if key not in _TUNED}
        settings.update({key: source[key] for key in source if key in _TUNED})
        self._driver.change(settings)

    def __repr__(self) -> str:
        table = self._plan.registers
        lines = ["addr  R  G  B   fields"]
        for address in sorted(table):
            names = sorted(name for name in fields.FIELDS if fields.FIELDS[name][0] == address)
            decoded = " ".join("%s=%s" % (name, self._get_field(name)) for name in names)
            lines.append(
                ("0x%02X  %02X %02X %02X  " % ((address,) + table[address]) + decoded).rstrip()
            )
        amounts = self.current_ma
        if amounts is not None:
            lines.append("current_ma: %.1f %.1f %.1f" % fields.triple(amounts))
        return "\n".join(lines)


def _pin_timing(plan: SpwmPlan, settings: "Settings") -> None:
    """Replace fps, refresh_hz and bits by what they chose, so that one register can change."""
    for key in ASKS:
        if key != "fps" or not plan.free_running:
            settings.pop(key, None)
    settings["dclk_hz"], settings["line_clocks"] = plan.clock.dclk_hz, plan.scan.line_clocks
    if plan.mode == "low_grey":
        settings["repeats"] = plan.scan.repeats


def _field_property(name: str) -> property:
    return property(lambda self: self._get_field(name), lambda self, v: self._set_field(name, v))


# CircuitPython does not call __setattr__, so each field is a property too.
for _name in fields.FIELDS:
    setattr(Registers, _name, _field_property(_name))
