"""Chooses the settings that bring the firmware's timing nearest to a card's, for each family."""

from __future__ import annotations

import math
from collections.abc import Callable

from lampcard.chips import catalog
from lampcard.chips.dp33xx import fields

from .. import options
from ..errors import UserError
from ..options import CLOCK_HZ, Settings
from .findings import Findings

FAR = 2  # the ratio at which a plan no longer matches a capture
LEAST_FPS = 10
_DCLK_RANGE = (1_000_000, 25_000_000)
_PROVEN_GCLK_HZ = 75_000_000  # inside a DP33xx
_GCLK_PIN_RANGE = (1_000_000, 20_000_000)
_RATES = ("fps", "scans")  # A card may reach what the firmware cannot.


def _without_rates(settings: Settings) -> Settings:
    return {key: value for key, value in settings.items() if key not in _RATES}


def _plans(settings: Settings) -> bool:
    try:
        options.design(settings)
    except UserError:
        return False
    return True


def _nearest_clock(settings: Settings, hz: float) -> int:
    """The dclk_hz that comes nearest. The firmware itself would round down."""
    edges = 2 if settings.get("double_edge") else 1
    cycles = CLOCK_HZ / edges / min(max(hz, _DCLK_RANGE[0]), _DCLK_RANGE[1])
    plain = _without_rates(settings)
    if catalog.find(settings["chip"]).family == "dp33xx":
        plain["gclk_max_hz"] = 200_000_000
    reached = []
    for period in range(max(1, int(cycles * 0.9)), math.ceil(cycles) + 1):
        asked = min(max(math.ceil(CLOCK_HZ / edges / period), _DCLK_RANGE[0]), _DCLK_RANGE[1])
        try:
            rate = options.design(plain | {"dclk_hz": asked})[1].timing.dclk_hz
        except UserError:
            continue
        reached.append((abs(rate - hz), max(rate, _DCLK_RANGE[0])))
    return min(reached)[1] if reached else math.ceil(CLOCK_HZ / edges / math.ceil(cycles))


def _drop_rates_out_of_reach(found: Findings, settings: Settings, given: Settings) -> None:
    """The firmware's own will do; the report then gives the difference."""
    for key in _RATES:
        if key in settings and key not in given and not _plans(settings):
            del settings[key]


def _match_refresh(found: Findings, settings: Settings) -> None:
    """The least rate to ask for that comes nearest to the measured one."""
    if "refresh_hz" in settings or "refresh_hz" not in found.timing:
        return
    measured = found.timing["refresh_hz"]
    low, high = 0, int(min(measured, 1e6)) + 1
    while high - low > 1:  # the highest within reach
        middle = (low + high) // 2
        low, high = (middle, high) if _plans(settings | {"refresh_hz": middle}) else (low, middle)

    def error(asked: int) -> float:
        return abs(options.design(settings | {"refresh_hz": asked})[1].timing.refresh_hz - measured)

    # The firmware's rates come in steps, and it rounds up: a hair too much would take the next.
    settings["refresh_hz"] = min(
        (max(int(low * share), 1) for share in (1, 0.998, 0.99)), key=error
    )


def _dp33xx(found: Findings, settings: Settings, given: Settings) -> None:
    table = {0x06: fields.triple(settings.get("registers", {}).get(0x06, 0))}
    gclk = fields.get(table, "multiplier")[0] * settings.get("dclk_hz", 0)
    if gclk > _PROVEN_GCLK_HZ:
        settings.setdefault("gclk_max_hz", min(gclk, 200_000_000))
        found.remarks.append(f"GCLK is {gclk / 1e6:.1f} MHz, so the profile raises gclk_max_hz.")
    if "line_clocks" in settings and "line_clocks" not in given:
        # Cards with very long lines cut the PWM cycle short. A whole one of those would flicker.
        timing = vars(options.design(_without_rates(settings))[1].timing)
        cycles = timing["refresh_hz"] / timing["groups"]
        if cycles < LEAST_FPS and cycles * FAR < found.timing.get("fps", math.inf):
            del settings["line_clocks"]
            if "row_lead_clocks" not in given:
                settings.pop("row_lead_clocks", None)
    _drop_rates_out_of_reach(found, settings, given)


def _icn2053(found: Findings, settings: Settings, given: Settings) -> None:
    """The firmware takes the slowest GCLK that gives the refresh rate."""
    if "gclk_hz" in found.timing:
        nearest = math.ceil(CLOCK_HZ / max(round(CLOCK_HZ / found.timing["gclk_hz"]), 1))
        low, high = _GCLK_PIN_RANGE
        settings.setdefault("gclk_max_hz", min(max(nearest, low), high))
    _drop_rates_out_of_reach(found, settings, given)
    _match_refresh(found, settings)


def _shift_registers(found: Findings, settings: Settings, given: Settings) -> None:
    """The refresh rate, and the share of it that OE is on."""
    if "unit_ns" in found.timing and "refresh_hz" in found.timing:
        _match_refresh(found, settings)
        share = found.timing["unit_ns"] / options.design(settings)[1].timing.unit_ns
        if share < 0.95:
            settings.setdefault("brightness", max(round(share, 3), 0.001))


_FAMILIES: dict[str, Callable[[Findings, Settings, Settings], None]] = {
    "dp33xx": _dp33xx,
    "fm6373": _drop_rates_out_of_reach,
    "icn2053": _icn2053,
    "cyt5024": _shift_registers,
    "fm6126a": _shift_registers,
}


def fit(found: Findings, settings: Settings, given: Settings) -> None:
    """Change ``settings``, but none that the user has ``given``."""
    if "dclk_hz" in found.timing and "dclk_hz" not in given:
        settings["dclk_hz"] = _nearest_clock(settings, found.timing["dclk_hz"])
    if family := _FAMILIES.get(catalog.find(settings["chip"]).family):
        family(found, settings, given)
