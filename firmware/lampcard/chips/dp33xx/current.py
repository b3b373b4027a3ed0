"""The output current that the registers set (8.2, 8.3)."""

from ...config.errors import bad
from .fields import get, put, single, triple

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .plan import Facts, Table


def current_ma(chip: "Facts", table: "Table", ohms: "int | None") -> "list[float] | None":
    """Each colour's output current, or None if it takes a resistor value that is not given."""
    gains = get(table, "gain")
    if ohms:
        return [18_000 / ohms * _gain_share(gain) for gain in gains]  # 8.2
    if not chip.sets_own_current:
        return None
    parts = zip(get(table, "base_current"), gains, get(table, "current_boost"))
    return [
        (70 + 0.4 * (n - 16)) * gain * (1 + boost / 2) / 1000 for n, gain, boost in parts
    ]  # 8.3


def _gain_share(gain: int) -> float:
    """IGAIN. 8.2 does not say how the register sets it; this is the DP3264S's rule."""
    return ((gain & 63) + 1) * ((gain >> 6) + 1) / 128


def _options(
    chip: "Facts", unit: float, ohms: "int | None", target: float
) -> "list[tuple[float, int]]":
    """As (mA, gain): the lowest and highest that are allowed, and those around ``target``.

    Current rises in even steps with the gain; with a resistor, anew in each of four ranges.
    """
    full, ranges = 0.0, [(0, 255, unit)]  # the gain at no steps, the most steps, and a step's mA
    if ohms:
        full = 18_000 / ohms
        ranges = [(64 * n - 1, 64, full * (n + 1) / 128) for n in range(4)]
    options = []
    for origin, most, step in ranges:
        for ma in (max(0.5, 0.2 * full), target, chip.max_ma):
            below = min(int(ma / step), most - 1)
            for gain in range(origin + max(below, 1), origin + below + 2):
                given = full * _gain_share(gain) if ohms else unit * gain
                if 0.5 <= given <= chip.max_ma and given >= 0.2 * full:
                    options.append((given, gain))
    return options


def set_current(
    chip: "Facts", table: "Table", ohms: "int | None", wanted: "float | tuple[float, ...]"
) -> None:
    """Choose the gain whose current is nearest to ``wanted`` mA, within the chip's range."""
    trial = dict(table)
    put(trial, "gain", 1)
    units = current_ma(chip, trial, ohms)
    if units is None:
        raise bad("current_ma", wanted, "this chip needs rext_ohms, its resistor's value")
    gains = []
    for unit, target in zip(units, triple(wanted)):
        options = _options(chip, unit, ohms, target)
        if not options:
            raise bad("rext_ohms", ohms, "no gain gives 0.5 to %d mA with it" % chip.max_ma)
        low, high = min(options)[0], max(options)[0]
        if not max(low * 0.9, 0.5) <= target <= min(high * 1.01, chip.max_ma):
            reach = "the chip allows %d mA, and these registers reach %.1f to %.1f"
            raise bad("current_ma", wanted, reach % (chip.max_ma, low, high))
        gains.append(min((abs(ma - target), gain) for ma, gain in options)[1])
    put(table, "gain", gains)
    if not ohms:  # the current then depends on 0x0F, so it cannot be left to chance
        put(table, "base_current", get(table, "base_current"))


def check_current(chip: "Facts", table: "Table", ohms: "int | None") -> None:
    most = max(current_ma(chip, table, ohms) or (0,))
    if most > chip.max_ma:
        raise bad(
            "gain",
            single(get(table, "gain")),
            "the registers would give %.1f mA; the chip allows %d mA; lower it with current_ma"
            % (most, chip.max_ma),
        )
