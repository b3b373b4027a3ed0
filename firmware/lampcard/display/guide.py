"""The text behind help()."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..chips.driver import Driver

GENERAL = """\
display = lampcard.open()                  the profile saved on this board
display = lampcard.open("dp3364s-128x64", brightness=0.3)
display = lampcard.open(chip="dp3364s", width=128, height=64, scan=32)
strip = lampcard.open(chip="sm16705pd", count=60, pin=15)
display.help()                             what a display can do
lampcard.release()                         darken and release every display"""

_CANVAS = """\
.fill(color)  .pixel(x, y, color)  .text("Hi", x, y, color)   color: (r, g, b) or 0xRRGGBB
.line(x1, y1, x2, y2, color)  .rect(x, y, w, h, color)  .fill_rect(...)  .blit(data, x, y, w, h)
.circle(x, y, r, color, fill=True)  .ellipse(...)  .polygon([(x, y), ...], color)  .scroll(x, y)
.buffer[:] = pixels                 row by row from the top left
.pattern("card")                    diagonal, text: ghosts; ramp, first_line: low grey;
                                    coupling; colors: colour order; walk: the pixel map
"""
_STRIP = """\
[0] = (r, g, b, w, y)  [2:4] = [color, color]  .fill(color)  .auto_write = False
"""
_REGISTERS = """\
print(display.registers)            every register and named field
.registers[0x08] = 0x7F             or (r, g, b)
.registers.sweep(0x08)              try each value while you watch
.registers.groups = 32  .registers.current_ma = 10   named fields (DP33xx)
.registers.revert()  .registers.reset()   back to the saved values, or to the defaults
"""
_COMMON = """\
.show()                             send the pixels
.brightness = 0.5  .gamma = 2.2  .white_balance = (1, 0.9, 0.8)
print(display.timing)               rates, levels and RAM
.restart()                          after switching the lamps on: start them again
.save()  .deinit()
.configure(...)                     """


def describe(driver: "Driver") -> str:
    text = _CANVAS if driver.layout.picture.width else _STRIP
    if driver.HAS_REGISTERS:
        text += _REGISTERS
    return text + _COMMON + ", ".join(driver.LIVE_KEYS.split())
