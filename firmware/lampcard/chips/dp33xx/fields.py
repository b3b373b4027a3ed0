"""Named fields of the registers.

A table is {address: (red, green, blue)}. Fields with no section come from field reports on the
DP3264S's map.
"""

from ...config.checks import nearest, register_value
from ...config.errors import bad
from .plan import UNWRITTEN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import TypeVar

    from .plan import Facts, Table

    Fields = dict[str, tuple[int, int, int, int]]

    T = TypeVar("T")

# name: (address, lowest bit, width, step). With a step, the value is (bits + 1) x step.
FIELDS = {
    "scan": (0x02, 0, 6, 1),  # DP3252 10.8.1
    "groups": (0x03, 0, 7, 1),  # 10.8.3
    "line_length": (0x04, 0, 7, 4),  # 10.8.2, in GCLK
    "deghost_time_1": (0x05, 4, 4, 0),  # 10.7
    "deghost_time_2": (0x05, 0, 4, 0),
    "multiplier": (0x06, 0, 3, 1),  # 10.8.4
    "coupling": (0x06, 3, 5, 0),
    "fine_gamma": (0x07, 0, 4, 0),
    "coarse_gamma": (0x07, 4, 4, 0),
    "gain": (0x08, 0, 8, 0),  # 8.2, 8.3
    "coupling_fine": (0x09, 0, 5, 0),
    "low_grey_boost": (0x0A, 0, 1, 0),
    "speckle_fix": (0x0A, 1, 2, 0),
    "coupling_fix": (0x0A, 3, 1, 0),
    "deghost": (0x0A, 4, 1, 0),
    "coupling_strength": (0x0A, 6, 2, 0),
    "deghost_level": (0x0B, 0, 5, 0),
    "current_boost": (0x0B, 5, 1, 0),  # 8.3
    "knee": (0x0B, 6, 2, 0),
    "open_detect": (0x0C, 0, 1, 0),
    "remove_dead_pixels": (0x0C, 1, 1, 0),  # 10.9
    "power_saving": (0x0C, 4, 2, 0),
    "mode": (0x0C, 6, 2, 0),  # 10.7.1
    "coupling_level": (0x0D, 0, 5, 0),
    "base_current": (0x0F, 0, 7, 0),  # 8.3
}
# All colours share one ROW signal, so these cannot differ between them.
SHARED = ("scan", "groups", "line_length", "multiplier", "mode")


def triple(value: "T | tuple[T, ...]") -> "tuple[T, ...]":
    return value if isinstance(value, tuple) else (value,) * 3


def single(values: "Sequence[T]") -> "T | tuple[T, ...]":
    return values[0] if values[0] == values[1] == values[2] else tuple(values)


def find(name: str, known: "Fields" = FIELDS) -> "tuple[int, int, int, int]":
    if name not in known:
        raise bad("field", name, "no such field; did you mean %s?" % nearest(name, known))
    return known[name]


def span(name: str, known: "Fields" = FIELDS) -> range:
    """The values that a field can take."""
    _, _, width, step = find(name, known)
    return range(step, (step << width) + 1, step) if step else range(1 << width)


def get(table: "Table", name: str, known: "Fields" = FIELDS) -> "list[int]":
    address, shift, width, step = find(name, known)
    bits = [v >> shift & (1 << width) - 1 for v in table.get(address) or UNWRITTEN[address]]
    return [(v + 1) * step for v in bits] if step else bits


def put(table: "Table", name: str, value: object, known: "Fields" = FIELDS) -> None:
    address, shift, width, step = find(name, known)
    allowed = span(name, known)
    if isinstance(value, bool):
        value = int(value)
    try:
        values: tuple[int, ...] = triple(register_value(name, value, allowed[-1]))
    except ValueError:
        values = (-1,)
    if not all(v in allowed for v in values):
        text = "must be from %d to %d" % (allowed[0], allowed[-1])
        raise bad(name, value, text + (", in steps of %d" % step if step > 1 else ""))
    mask = (1 << width) - 1 << shift
    old = table.get(address) or UNWRITTEN[address]
    table[address] = tuple(
        byte & ~mask | (v // step - 1 if step else v) << shift for byte, v in zip(old, values)
    )


def merged(facts: "Facts", scan: int, own: dict, known: "Fields" = FIELDS) -> "Table":
    """A chip's defaults under the user's ``own`` values: first by address, then by field."""
    table: Table = {address: triple(value) for address, value in facts.registers.items()}
    put(table, "scan", scan, known)
    for key in own:
        if isinstance(key, int):
            table[key] = triple(own[key])
    for key in own:
        if isinstance(key, str):
            put(table, key, own[key], known)
    return table


def check_shared(table: "Table", known: "Fields" = FIELDS) -> None:
    for name in SHARED:
        values = get(table, name, known) if name in known else [0] * 3
        if isinstance(single(values), tuple):
            raise bad(name, tuple(values), "must be the same for every colour")
