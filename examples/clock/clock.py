"""A clock on the saved panel. A button from GP27 to ground adds a minute.

Preview it with: lampcard simulate examples/clock/clock.py --quick --seconds 5
A Pico keeps no time without power. Set it with: mpremote rtc --set
"""

import time

from machine import RTC, Pin

import lampcard

AMBER = 0xFFA000

display = lampcard.open()
button = Pin(27, Pin.IN, Pin.PULL_UP)


def draw(hour: int, minute: int, second: int) -> None:
    """The colon blinks. Five letters of 6x8 pixels are made as large as fits."""
    text = "%02d%s%02d" % (hour, " " if second % 2 else ":", minute)
    scale = max(min(display.width // 30, display.height // 8), 1)
    x, y = (display.width - 30 * scale) // 2, (display.height - 8 * scale) // 2
    display.fill(0)
    display.text(text, x, y, AMBER, scale=scale)
    display.show()


def add_a_minute() -> None:
    year, month, day, hour, minute, second, weekday, _ = time.localtime(time.time() + 60)
    RTC().datetime((year, month, day, weekday, hour, minute, second, 0))


shown, was_pressed = None, False
while True:
    pressed = not button.value()
    if pressed and not was_pressed:
        add_a_minute()
    was_pressed = pressed
    now = time.localtime()[3:6]
    if now != shown:
        draw(*now)
        shown = now
    time.sleep_ms(20)
