"""`display.registers`: a DP33xx's registers as the user tunes them."""

from ...config.checks import number, per_color
from . import current, fields
from .plan import ASKS, CURRENT_MA, MODES, SpwmPlan
from .register_view import RegisterView, add_properties

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...config.types import Settings
    from .register_view import Panel

# The bits that ROW or the grey ceiling depend on.
_TIMING_BITS = {0x02: 0x3F, 0x03: 0x7F, 0x04: 0x7F, 0x05: 0xFF, 0x06: 0x07, 0x0C: 0xC0}
_PLANNED = (0x03, 0x04, 0x06)


class Registers(RegisterView):
    _TUNED = ASKS + tuple("registers mode mode_code current_ma dclk_hz line_clocks repeats".split())

    def __init__(self, driver: "Panel", load_saved: "Callable[[], Settings | None]") -> None:
        super().__init__(driver, load_saved, fields.FIELDS)
        self._chip = driver.plan.facts

    def __setattr__(self, name: str, value: object) -> None:
        if name == "current_ma":
            self._set_current(value)
        else:
            RegisterView.__setattr__(self, name, value)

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
        driver, plan = self._driver, self._settled()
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
        self._pin(settings, table, pins)

        if timing:
            driver.change(settings)
        else:
            driver.write_register(address, table, settings)

    def reset(self) -> None:
        """Go back to the chip's defaults. The gain stays if it was chosen for a resistor."""
        kept = {key: self._opened[key] for key in ASKS + ("dclk_hz",) if key in self._opened}
        if "rext_ohms" in self._plan.settings:
            kept["registers"] = {0x08: self[0x08]}
        self._restore(kept)

    def __repr__(self) -> str:
        text, amounts = RegisterView.__repr__(self), self.current_ma
        if amounts is None:
            return text
        return text + "\ncurrent_ma: %.1f %.1f %.1f" % fields.triple(amounts)


def _pin_timing(plan: SpwmPlan, settings: "Settings") -> None:
    """Replace fps, refresh_hz and bits by what they chose, so that one register can change."""
    for key in ASKS:
        if key != "fps" or not plan.free_running:
            settings.pop(key, None)
    settings["dclk_hz"], settings["line_clocks"] = plan.clock.dclk_hz, plan.scan.line_clocks
    if plan.mode == "low_grey":
        settings["repeats"] = plan.scan.repeats


def view(driver: "Panel", load_saved: "Callable[[], Settings | None]") -> RegisterView:
    """Its class has a property for each field of this chip."""
    known = driver.plan.facts.fields
    if known is None:
        add_properties(Registers, fields.FIELDS)
        return Registers(driver, load_saved)

    class ChipRegisters(RegisterView):
        pass

    add_properties(ChipRegisters, known)
    return ChipRegisters(driver, load_saved, known)
