"""The profile that makes the firmware send what a capture holds, and where it cannot."""

from __future__ import annotations

import math
from typing import Any

from lampcard.chips import catalog
from lampcard.chips.dp33xx import fields
from lampcard.chips.profile import merge

from .. import options
from ..errors import UserError
from ..options import CLOCK_HZ, Settings
from .findings import Findings

_DCLK_RANGE = (1_000_000, 25_000_000)
_PROVEN_GCLK_HZ = 75_000_000
_FAR = 2  # the ratio at which a plan no longer matches a capture
_LEAST_FPS = 10
# A plan's figure: its name in the report, and the share by which it may differ unremarked.
_COMPARED = {
    "dclk_hz": ("DCLK, in Hz,", 0.002),
    "line_clocks": ("clocks per line", 0.0),
    "fps": ("the frame rate", 0.01),
    "bits": ("bits", 0.0),
    "refresh_hz": ("the refresh rate", 0.01),
}


def _clean(found: Settings, given: Settings) -> Settings:
    try:
        return merge(merge({}, found), given)
    except ValueError as error:
        raise UserError(str(error)) from None


def _nearest_clock(settings: Settings, hz: float) -> int:
    """The dclk_hz that comes nearest. The firmware itself would round down."""
    edges = 2 if settings.get("double_edge") else 1
    cycles = CLOCK_HZ / edges / min(max(hz, _DCLK_RANGE[0]), _DCLK_RANGE[1])
    unlimited = (
        {"gclk_max_hz": 200_000_000}
        if "line_clocks" in catalog.find(settings["chip"]).rules()
        else {}
    )
    plain = {key: value for key, value in settings.items() if key != "fps"} | unlimited
    reached = []
    for period in range(max(1, int(cycles * 0.9)), math.ceil(cycles) + 1):
        asked = min(max(math.ceil(CLOCK_HZ / edges / period), _DCLK_RANGE[0]), _DCLK_RANGE[1])
        try:
            rate = options.design(plain | {"dclk_hz": asked})[1].timing.dclk_hz
        except UserError:
            continue
        reached.append((abs(rate - hz), max(rate, _DCLK_RANGE[0])))
    return min(reached)[1] if reached else math.ceil(CLOCK_HZ / edges / math.ceil(cycles))


def _allow_gclk(found: Findings, settings: Settings) -> None:
    registers = settings.get("registers", {})
    table = {0x06: fields.triple(registers.get(0x06, 0))}
    gclk = fields.get(table, "multiplier")[0] * settings["dclk_hz"]
    if gclk > _PROVEN_GCLK_HZ:
        settings.setdefault("gclk_max_hz", min(gclk, 200_000_000))
        found.remarks.append(f"GCLK is {gclk / 1e6:.1f} MHz, so the profile raises gclk_max_hz.")


def _match_light(found: Findings, settings: Settings) -> None:
    """The refresh rate of a shift-register board, and the share of it that OE is on."""
    if "refresh_hz" not in settings:
        low, high = 0, int(min(found.timing["refresh_hz"] * 1.0005, 1e6)) + 1
        while high - low > 1:  # the measured rate, or the highest within reach
            middle = (low + high) // 2
            try:
                options.design(settings | {"refresh_hz": middle})
                low = middle
            except UserError:
                high = middle
        settings["refresh_hz"] = max(min(low, int(found.timing["refresh_hz"])), 1)
    share = found.timing["unit_ns"] / options.design(settings)[1].timing.unit_ns
    if share < 0.95:
        settings.setdefault("brightness", max(round(share, 3), 0.001))


def _shorten_lines(found: Findings, settings: Settings, given: Settings) -> None:
    """Cards with very long lines cut the PWM cycle short. A whole one of those would flicker."""
    plain = {key: value for key, value in settings.items() if key != "fps"}
    timing = options.design(plain)[1].timing
    cycles = timing.refresh_hz / timing.groups
    if cycles < _LEAST_FPS and cycles * _FAR < found.timing.get("fps", math.inf):
        del settings["line_clocks"]
        if "row_lead_clocks" not in given:
            settings.pop("row_lead_clocks", None)


def build(found: Findings, chip: str, given: Settings) -> Settings:
    """Clean settings that the firmware accepts. Raises UserError, with the reason, if none are."""
    if found.refusal:
        raise UserError(found.refusal)
    lacking = [key for key in found.needs if key not in given]
    if lacking:
        asks = " ".join(f"--set {key}=N" for key in lacking)
        raise UserError(f"it needs what the capture does not show: {asks}")
    own = {key: value for key, value in found.settings.items() if key not in given}
    own |= {"registers": found.settings["registers"]} if "registers" in found.settings else {}
    if "count" in given and "scan" in own:  # a tube, which has no geometry
        own = {k: v for k, v in own.items() if k not in ("width", "height", "scan", "lane_sets")}
    if "count" in given or given.get("interleaved"):  # One lane carries every colour.
        own.pop("color_order", None)
    settings = _clean({"chip": chip} | own, given)
    if "dclk_hz" in found.timing and "dclk_hz" not in given:
        settings["dclk_hz"] = _nearest_clock(settings, found.timing["dclk_hz"])
    if "registers" in settings and "dclk_hz" in settings:
        _allow_gclk(found, settings)
    if "unit_ns" in found.timing and "refresh_hz" in found.timing:
        _match_light(found, settings)
    if "line_clocks" in settings and "line_clocks" not in given:
        _shorten_lines(found, settings, given)
    if "fps" in settings and "fps" not in given:
        try:
            options.design(settings)
        except UserError:  # The firmware's own rate will do; the difference is reported below.
            del settings["fps"]
    layout, plan = options.design(settings)
    outputs = layout.chains[0]
    if found.timing.get("outputs", outputs) != outputs:
        raise UserError(
            f"these settings make a chain of {outputs} outputs, and the capture has"
            f" {found.timing['outputs']:.0f}; check width, height and pixel_map"
        )
    _compare(found, plan.timing)
    _judge(found, plan.timing, given)
    return settings


def _judge(found: Findings, planned: Any, given: Settings) -> None:
    """A plan far from the capture is no match. One that would look wrong is not written at all."""
    far = []
    levels = found.timing.get("levels") or found.timing.get("least_levels")
    if levels and (planned.levels * _FAR <= levels or planned.levels >= _FAR * levels):
        if "levels" in found.timing or planned.levels < levels:
            far.append(f"{planned.levels:,} grey levels where the capture has {levels:,.0f}")
    unusable = bool(far) and planned.levels * 16 <= (levels or 0)
    for key, name in (("fps", "frames"), ("refresh_hz", "refreshes")):
        rate, ours = found.timing.get(key), getattr(planned, key, None)
        if rate and ours and not rate / _FAR < ours < rate * _FAR:
            far.append(f"{ours:,.4g} {name} a second where the capture has {rate:,.4g}")
            unusable |= ours < min(rate, _LEAST_FPS)
    if unusable and not given.keys() & {"registers", "dclk_hz", "line_clocks", "fps", "bits"}:
        raise UserError(f"the nearest that the firmware can send has {', and '.join(far)}")
    if far:
        found.mismatch = f"its plan has {', and '.join(far)}"


def _compare(found: Findings, planned: Any) -> None:
    for key, (name, share) in _COMPARED.items():
        if key in found.timing:
            measured, ours = found.timing[key], getattr(planned, key)
            if abs(ours - measured) > share * measured:
                digits = 0 if measured > 1000 or measured == int(measured) else 2
                found.remarks.append(
                    f"With the profile, {name} will be {ours:,.{digits}f} on a"
                    f" {CLOCK_HZ // 10**6} MHz Pico; the capture has {measured:,.{digits}f}."
                )
