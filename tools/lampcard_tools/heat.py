"""Output current and package dissipation, by the datasheets' formulas."""

from __future__ import annotations

from collections.abc import Sequence

from lampcard.chips.dp33xx import current as dp33xx
from lampcard.chips.dp33xx.plan import SpwmPlan

from .errors import UserError
from .sim.lamp import Lamp

# Junction to ambient, in degrees a watt: DP3364S and DP3252 section 11, CYT5024 maximum ratings.
PACKAGES = {
    "dp33xx": {"QSOP24": 62.0, "QFN24": 41.8},
    "cyt5024": {"CYT5024A": 72.0, "CYT5024B": 60.0, "CYT5024C": 40.6},
}
# DP3252 6.3, showing white; CYT5024 DC characteristics, the most with every output on.
SUPPLY_MA = {"dp33xx": 4.69, "cyt5024": 10.0}
SUPPLY_VOLTS, JUNCTION_C, OUTPUTS = 5.0, 150.0, 16
_CYT_MILLIVOLTS, _CYT_MA = 18_600, (1, 45)
CYT_DEFAULT_MA = 20.0  # a guess: the board's resistor sets it


def output_ma(lamp: Lamp) -> Sequence[float] | None:
    """The current of one red, green and blue output, if the settings tell it."""
    if lamp.family == "dp33xx" and isinstance(lamp.plan, SpwmPlan):
        ohms = lamp.settings.get("rext_ohms")
        return dp33xx.current_ma(lamp.plan.facts, lamp.plan.registers, ohms)
    return [CYT_DEFAULT_MA] * 3 if lamp.settings["chip"] == "cyt5024" else None


def supply(lamp: Lamp, currents: Sequence[float] | None = None) -> tuple[float, float] | None:
    """The LEDs' (average, peak) amps for white at brightness 1, or None if there is no telling.

    ``currents`` stands in for `output_ma`.
    """
    currents = currents or output_ma(lamp)
    if currents is None:
        return None
    peak = sum(
        currents[channel] for pixels, channels in lamp.leds.values()
        for channel in channels[0][pixels[0] >= 0]
    ) / 1000  # fmt: skip
    return peak * lamp.plan.timing.lit_share, peak


def cyt_current_ma(ohms: float) -> float:
    current = _CYT_MILLIVOLTS / ohms if ohms > 0 else 0
    if not _CYT_MA[0] <= current <= _CYT_MA[1]:
        raise UserError(f"{ohms:g} ohms: the CYT5024 takes 414 to 18600, which give 45 to 1 mA")
    return current


def cyt_resistor_ohms(current_ma: float) -> float:
    if not _CYT_MA[0] <= current_ma <= _CYT_MA[1]:
        raise UserError(f"{current_ma:g} mA: the CYT5024 gives 1 to 45 mA")
    return _CYT_MILLIVOLTS / current_ma


def watts(family: str, current_ma: float, duty: float, volts: float) -> float:
    """One chip with every output at full scale, and ``volts`` across each."""
    return (SUPPLY_MA[family] * SUPPLY_VOLTS + current_ma * duty * volts * OUTPUTS) / 1000


def limits(family: str, ambient_c: float) -> dict[str, float]:
    """The most watts for each package."""
    return {name: (JUNCTION_C - ambient_c) / rth for name, rth in PACKAGES[family].items()}
