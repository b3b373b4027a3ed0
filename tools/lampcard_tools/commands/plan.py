"""lampcard plan"""

from __future__ import annotations

import argparse
import math
from collections.abc import Sequence

from lampcard.chips import catalog
from lampcard.chips.cyt5024.plan import PlanePlan
from lampcard.chips.profile import merge

from .. import heat, options, wall
from ..board import fit
from ..errors import UserError
from ..sim.lamp import Lamp

_DP33XX_VOLTS = 11  # 6.1; the CYT5024 stands 17


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_profile(parser, "dp3364s-128x64")
    parser.add_argument(
        "--clock-mhz", type=float, default=125, help="the system clock (default: 125; Pico 2: 150)"
    )
    parser.add_argument("--current-ma", type=float, help="the output current wanted")
    parser.add_argument("--rext-ohms", type=int, help="the current-setting resistor on the board")
    parser.add_argument(
        "--vds",
        type=float,
        default=3.0,
        help="volts across an output: the supply less the LED's (default: 3, a red LED on 5 V)",
    )
    parser.add_argument("--ambient-c", type=float, default=25, help="air temperature (default: 25)")


def run(arguments: argparse.Namespace) -> None:
    for name, low, high in (("clock_mhz", 12, 400), ("vds", 0, 17), ("ambient_c", -40, 85)):
        if not low <= getattr(arguments, name) <= high:
            raise UserError(f"--{name.replace('_', '-')} must be from {low} to {high}")
    settings = options.settings(arguments)
    family = catalog.find(settings["chip"]).family
    asked = {"current_ma": arguments.current_ma, "rext_ohms": arguments.rext_ohms}
    if family == "dp33xx" and arguments.vds > _DP33XX_VOLTS:
        raise UserError(f"--vds: this chip's outputs stand at most {_DP33XX_VOLTS} V")
    if family == "dp33xx" or "pin" in settings:
        try:
            settings = merge(settings, {k: v for k, v in asked.items() if v is not None})
        except ValueError as error:
            raise UserError(str(error)) from None
    lamp = Lamp(settings, round(arguments.clock_mhz * 1e6))

    lines = [repr(lamp.plan.timing), ""]
    lines += fit.summary(lamp.layout, lamp.plan)
    if family == "dp33xx":
        lines += _dp33xx(lamp, arguments)
    elif settings["chip"] == "cyt5024":
        lines += _cyt5024(lamp, arguments)
    elif "pin" not in settings:
        lines += _unknown_current(lamp, arguments)
    if isinstance(lamp.plan, PlanePlan):
        lines += _refresh_by_bits(lamp)
    if drawn := wall.drawing(settings):
        lines += ["", *drawn]
    print("\n".join(lines))


def _row(name: str, value: object) -> str:
    return f"{name:14}{value}"


def _dp33xx(lamp: Lamp, arguments: argparse.Namespace) -> list[str]:
    ohms = lamp.settings.get("rext_ohms")
    currents = heat.output_ma(lamp)
    if currents is None:
        return ["", "For current and heat, give the board's resistor with --rext-ohms."]
    source = f"with {ohms} ohms" if ohms else "with no resistor"
    amounts = " ".join(f"{ma:.1f}" for ma in currents)
    return ["", _row("current_ma", f"{amounts} (R G B, {source})")] + _heat(
        lamp, currents, arguments
    )


def _cyt5024(lamp: Lamp, arguments: argparse.Namespace) -> list[str]:
    if arguments.rext_ohms is None:
        current = heat.CYT_DEFAULT_MA if arguments.current_ma is None else arguments.current_ma
    elif arguments.current_ma is None:
        current = heat.cyt_current_ma(arguments.rext_ohms)
    else:
        raise UserError("give --current-ma or --rext-ohms: on the CYT5024 each sets the other")
    assumed = arguments.rext_ohms is None and arguments.current_ma is None
    lines = ["", _row("current_ma", f"{current:.1f}" + " (assumed; see --rext-ohms)" * assumed)]
    lines.append(_row("rext_ohms", math.ceil(round(heat.cyt_resistor_ohms(current), 6))))
    lines += _heat(lamp, [current] * 3, arguments)
    return [*lines, "The resistor and the heat are a CYT5024's; other plain chips have their own."]


def _unknown_current(lamp: Lamp, arguments: argparse.Namespace) -> list[str]:
    chip, current = lamp.settings["chip"].upper(), arguments.current_ma
    if arguments.rext_ohms is not None:
        raise UserError(f"--rext-ohms: no formula is known for the {chip}; give --current-ma")
    if current is None:
        advice = "If you know an output's current, --current-ma gives the supply's."
        return ["", f"No current or heat figure is known for the {chip}.", advice]
    if not 0 < current <= 100:
        raise UserError("--current-ma must be above 0, and at most 100")
    return ["", _row("current_ma", f"{current:.1f} (as given)"), *_supply(lamp, [current] * 3)]


def _refresh_by_bits(lamp: Lamp) -> list[str]:
    lines = ["", "bits  highest refresh_hz"]
    for bits in range(1, 13):
        settings = {key: value for key, value in lamp.settings.items() if key != "refresh_hz"}
        plan = options.design(settings | {"bits": bits}, lamp.plan.clock_hz)[1]
        assert isinstance(plan, PlanePlan)
        lines.append(f"{bits:4}  {int(plan.highest_hz)}")
    return lines


def _supply(lamp: Lamp, currents: Sequence[float]) -> list[str]:
    average, peak = heat.supply(lamp, currents) or (0, 0)
    return [
        _row("supply", f"{average:.2f} A for white at brightness 1, {peak:.2f} A at peaks"),
        _row("", f"Size the supply by the peaks: {math.ceil(peak)} A or more."),
    ]


def _heat(lamp: Lamp, currents: Sequence[float], arguments: argparse.Namespace) -> list[str]:
    watts = heat.watts(lamp.family, max(currents), lamp.plan.timing.lit_share, arguments.vds)
    lines = [
        *_supply(lamp, currents),
        _row("dissipation", f"{watts:.2f} W a chip, with {arguments.vds:g} V across the outputs"),
    ]
    for package, most in heat.limits(lamp.family, arguments.ambient_c).items():
        verdict = "ok" if watts <= most else "TOO HOT"
        lines.append(_row(package, f"{verdict}: at most {most:.2f} W at {arguments.ambient_c:g} C"))
    return lines
