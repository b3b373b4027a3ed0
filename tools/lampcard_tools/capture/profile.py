"""The profile that makes the firmware send what a capture holds, and where it cannot."""

from __future__ import annotations

from typing import Any

from lampcard.chips.profile import merge

from .. import options
from ..errors import UserError
from ..options import CLOCK_HZ, Settings
from . import fitting
from .findings import Findings
from .fitting import FAR, LEAST_FPS

# A plan's figure: its name in the report, and the share by which it may differ unremarked.
_COMPARED = {
    "dclk_hz": ("DCLK, in Hz,", 0.002),
    "gclk_hz": ("GCLK, in Hz,", 0.01),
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
    fitting.fit(found, settings, given)
    layout, plan = options.design(settings)
    outputs = layout.chains[0]
    if found.timing.get("outputs", outputs) != outputs:
        raise UserError(
            f"these settings make a chain of {outputs} outputs, and the capture has"
            f" {found.timing['outputs']:.0f}; check width, height and pixel_map"
        )
    _compare(found, plan.timing)
    _judge(found, plan.timing, given)
    if found.mismatch:  # The file outlives the report.
        settings.setdefault("comment", f"Not a match: {found.mismatch}")
    return settings


def _judge(found: Findings, planned: Any, given: Settings) -> None:
    """A plan far from the capture is no match. One that would look wrong is not written at all."""
    far = []
    levels = found.timing.get("levels") or found.timing.get("least_levels")
    if levels and (planned.levels * FAR <= levels or planned.levels >= FAR * levels):
        if "levels" in found.timing or planned.levels < levels:
            far.append(f"{planned.levels:,} grey levels where the capture has {levels:,.0f}")
    unusable = bool(far) and planned.levels * 16 <= (levels or 0)
    for key, name in (("fps", "frames"), ("refresh_hz", "refreshes")):
        rate, ours = found.timing.get(key), getattr(planned, key, None)
        # A faster refresh shows the same picture, only steadier.
        if rate and ours and (ours <= rate / FAR or key == "fps" and ours >= rate * FAR):
            far.append(f"{ours:,.1f} {name} a second where the capture has {rate:,.1f}")
            unusable |= ours < min(rate, LEAST_FPS)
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
