"""One line on each named field, for the host's tools. No board imports this."""

HELP = {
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
