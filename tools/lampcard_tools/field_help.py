"""A line on each named register field, for a person who tunes it."""

from __future__ import annotations

from lampcard.chips.chip import Chip
from lampcard.chips.dp33xx.chip import Dp33xx

# The DP33xx and FM6373 families, whose registers are bytes with an address.
_BYTE_REGISTERS = {
    "scan": "Lines that the chip steps through. It must match the panel.",
    "groups": "Scans that share one frame's light. More give more grey levels, and fewer frames.",
    "line_length": "Grey clocks for which a line is lit. Grey levels are this times groups.",
    "deghost_time_1": "First pause for clearing ghosts between lines. Longer ones dim the panel.",
    "deghost_time_2": "Second pause for clearing ghosts between lines. Longer ones dim the panel.",
    "multiplier": "Grey clocks in one DCLK. Fewer make a line last longer, and so look brighter.",
    "coupling": "How much to correct grey that shifts beside bright areas.",
    "fine_gamma": "The chip's own fine gamma: 8 to 15 turn it on. Normally 0.",
    "coarse_gamma": "The chip's own coarse gamma: 8 to 15 turn it on. Normally 0.",
    "gain": "Output current. Raising it heats the chips and the LEDs.",
    "coupling_fine": "Fine trim for grey that shifts beside bright areas.",
    "low_grey_boost": "Lifts the darkest shades.",
    "speckle_fix": "Evens out speckle in the darkest shades.",
    "coupling_fix": "Turns the correction of coupling on.",
    "deghost": "Turns the clearing of ghosts on.",
    "coupling_strength": "Strength of the correction of coupling.",
    "deghost_level": "Level to which columns are set between lines. Sweep it if you see ghosts.",
    "current_boost": "Half as much current again, on a board with no resistor.",
    "knee": "The least voltage at which an output holds its current.",
    "open_detect": "Looks for open LEDs. Normally 0.",
    "remove_dead_pixels": "Removes the cross that runs through a dead LED.",
    "power_saving": "Lets the chip save power on black. 0 is off.",
    "mode": "0 frame_sync, 1 low_grey, 2 high_grey_sync, 3 high_grey_async.",
    "coupling_level": "Level for the correction of coupling.",
    "base_current": "Current of one step of gain, on a board with no resistor.",
    "low_grey_even": "Evens out the darkest shades. Panel makers' settings all have it on.",
    "low_grey_refresh": "Shows the darkest shades at a higher refresh rate.",
}

# The FM6126A and ICN2053 families.
_WORD_REGISTERS = {
    "scan": "Scan lines. It follows the scan setting, and cannot differ from it.",
    "enable": "Keep it at 1. Sources say that it enables the outputs, or lets any LE latch.",
    "gain": "Output current, in proportion to the value. Lower it to dim with no loss of levels.",
    "current_range": "1 is the high range of current; 0 gives a quarter of that.",
    "oe_widening": "Lengthens each OE pulse by 6 ns a step, which lifts the darkest greys.",
    "knee": "The least voltage that an output needs to hold its current.",
    "deghost": "Turns on the removal of ghosts from the row before.",
    "deghost_level": "How strongly ghosts are removed. Sweep it while a diagonal is shown.",
    "deghost_boost": "Stronger removal of ghosts.",
    "deghost_pulsed": "Removes ghosts with a pulse, in place of a steady level.",
    "remove_dead_pixels": "Hides the cross that an open LED leaves.",
    "open_detect": "Going from 0 to 1 starts a test for open LEDs.",
    "power_saving": "Saves power while the picture is black.",
    "power_saving_off": "1 keeps the outputs awake while the picture is black.",
    "low_grey": "Evens out speckle in the darkest greys.",
    "coupling": "Lessens the coupling between one board and the next.",
    "reverse_pwm": "Reverses the order of the PWM.",
    "color_trim": "Corrects a colour cast in dark greys, once color_trim_on is 1.",
    "color_trim_on": "Turns color_trim on.",
    "first_line": "Corrects a first line that is darker than the rest.",
}


def of(chip: Chip) -> dict[str, str]:
    lines = _BYTE_REGISTERS if isinstance(chip, Dp33xx) else _WORD_REGISTERS
    return {name: lines.get(name, "") for name in chip.fields()}
