"""What a capture showed, and what it did not."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from .. import outputs
from ..models.base import LANES, Floats, Violation
from ..trace import Trace
from .sampling import Clock


@dataclass
class Evidence:
    """What a family's decoder works from. ``given`` holds the settings that the user supplied."""

    trace: Trace
    chip: str
    given: dict[str, Any]
    sample_ns: float
    uncertainty_ns: float
    clock: Clock | None
    double_edge: bool
    all_pins: bool  # a signal that is absent does not exist
    named: bool  # whether the user named the chip


@dataclass
class Findings:
    """``settings`` are the profile's, and ``needs`` names any that it cannot do without.

    ``lanes`` is the picture: for each lane [line, column], from 0 to 1, and NaN where not seen.
    ``timing`` holds measured values under the names of a plan's timing, to compare with it.
    ``forgiven`` has the rules whose breaking has lit panels, each with a comment. ``refusal`` is
    why no profile may be written, and ``mismatch`` how the one written is far from the capture.
    """

    figures: dict[str, str] = field(default_factory=dict)
    tables: dict[str, list[str]] = field(default_factory=dict)
    violations: list[Violation] = field(default_factory=list)
    forgiven: dict[str, str] = field(default_factory=dict)
    judged: bool = True  # whether a chip's model saw the capture
    refusal: str = ""
    mismatch: str = ""
    undetermined: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    needs: list[str] = field(default_factory=list)
    timing: dict[str, float] = field(default_factory=dict)
    lanes: dict[str, Floats] = field(default_factory=dict)

    def unknown(self, figure: str, why: str) -> None:
        self.figures[figure] = "not determined"
        self.undetermined.append(f"{figure}: {why}")

    def describe_panel(self, seen: Evidence, columns: int, scan: int, live: list[str]) -> None:
        """Set a panel's geometry. ``live`` are the captured lanes that may be in use."""
        absent = [] if seen.all_pins else [n for n in LANES if n not in seen.trace.signals]
        possible = [*live, *absent] if live else list(LANES)
        second = any(lane[1] == "2" for lane in (live if scan == 1 else possible))
        sets = seen.given.get("lane_sets", 1 + second)
        colours = max("RGB".index(lane[0]) for lane in possible) + 1
        self.settings |= {"width": columns, "height": sets * scan, "scan": scan}
        self.settings |= {"lane_sets": 1} if sets == 1 else {}
        self.settings |= {"color_order": "rgb"[:colours]} if colours < 3 else {}
        absent = [lane for lane in absent if int(lane[1]) <= sets]
        if absent:
            self.undetermined.append(f"lanes {', '.join(absent)}: not captured, and drawn black")
        if sets == 2 and "lane_sets" not in seen.given and all(lane[1] == "1" for lane in live):
            self.assumed.append("lane_sets: two, as on HUB75; --set lane_sets=1 if there is no R2")
        if scan and not seen.given.keys() & {"pixel_map", "width", "height"}:
            self.assumed.append(
                f"pixel map: a plain {columns}x{sets * scan} panel, with the first word leftmost"
                " and each lane the colour of its name. Pins do not show where the LEDs sit; if"
                " the picture is scrambled, --set width, height, pixel_map or color_order"
            )

    def report(self) -> str:
        broken = [str(found) for found in self.violations if found.rule not in self.forgiven]
        survived = [
            f"{found}. In the field, {self.forgiven[found.rule]}"
            for found in self.violations
            if found.rule in self.forgiven
        ]
        lists = {
            "Broken limits": broken or ["none seen" if self.judged else "not judged"],
            "Departs from the datasheet, but has lit panels": survived,
            "Not determined": self.undetermined,
            "Assumed": self.assumed,
            "Notes": self.remarks,
        }
        return outputs.report(self.figures, self.tables, lists)
