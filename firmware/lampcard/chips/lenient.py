"""A second reading of settings that the rules refused. Plain settings never load it."""

from ..config import spellings
from ..config.checks import nearest
from ..config.errors import bad
from ..config.rules import Table
from . import catalog, printed_names

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection

    from ..config.rules import Rule
    from ..config.types import Settings

# The options of hzeller/rpi-rgb-led-matrix, and what does their job here.
_HZELLER = """\
rows|height, that of the whole picture, and scan, which is often half of a panel's rows
cols columns|width, that of the whole picture
chain chain_length|panels, such as [2, 1] for two side by side
parallel|panels: lampcard drives one chain, so join the panels into one
multiplexing|pixel_map, which takes the same numbers
row_addr_type row_address_type|row_driver, which takes the name printed on the row chips
panel_type|chip
rgb_sequence|color_order
pwm_bits|bits
slowdown_gpio gpio_slowdown|dclk_hz
gpio_mapping hardware_mapping|board or pins
pixel_mapper pixel_mapper_config|rotation, mirror, panels, serpentine and input_corner
limit_refresh limit_refresh_rate_hz|refresh_hz, which is the lowest rate"""
_REMARKS = "comment note notes remark remarks description title label"


def respelled(base: "Settings", changes: "Settings") -> "Settings":
    """``changes`` in plain values. If there are none, the error says what may have been meant."""
    chip = changes.get("chip", base.get("chip"))
    if chip is None:
        known = catalog.all_keys()
        for key in changes:
            if key not in known:
                raise _unknown(key, changes[key], known, "any chip")
        raise ValueError("chip is missing: it must be one of " + ", ".join(catalog.names()))
    chip = printed_names.value_for("chip", chip)
    rules = catalog.find(chip).rules()
    plain: Settings = {"chip": chip}
    for key, value in changes.items():
        if key == "pins" and key not in rules and "pin" not in changes:
            key = "pin"
        if key not in rules:
            # Only null needs to know the other chips' keys, which costs a board much RAM.
            if value is not None or key not in base and key not in catalog.all_keys():
                raise _unknown(key, value, rules, chip)
            if key in base:
                plain[key] = None
        elif key != "chip":
            plain[key] = _plain(key, value, rules[key])
    return plain


def _plain(key: str, value: object, rule: "Rule") -> object:
    if value is None:
        return None
    if key == "row_driver":
        return printed_names.value_for(key, value)
    if isinstance(rule, Table):
        return spellings.meant(key, value)
    try:
        return rule.clean(key, value)
    except ValueError as error:
        refusal = error  # which quotes the value as it was typed
    try:
        return rule.clean(key, spellings.meant(key, value))
    except ValueError:
        raise refusal


def _unknown(key: str, value: object, known: "Collection[str]", chip: str) -> ValueError:
    name = key[4:] if key.startswith("led_") else key
    for line in _HZELLER.split("\n"):
        theirs, ours = line.split("|")
        if name in theirs.split():
            return bad(key, value, "that is rpi-rgb-led-matrix's option; here, use " + ours)
    if name.strip("_$/#") in _REMARKS.split() + [""]:
        name = "comment"
    return bad(key, value, "not a setting of %s; did you mean %s?" % (chip, nearest(name, known)))
