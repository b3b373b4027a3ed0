"""Test patterns, each for a fault that panels are known to have."""

from ..config.checks import choice, integer
from ..ports import port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    class Canvas(Protocol):
        """What a pattern draws with."""

        @property
        def width(self) -> int: ...
        @property
        def height(self) -> int: ...
        def show(self) -> None: ...
        def fill(self, color: int) -> None: ...
        def pixel(self, x: int, y: int, color: int) -> object: ...
        def line(self, x1: int, y1: int, x2: int, y2: int, color: int) -> None: ...
        def vline(self, x: int, y: int, height: int, color: int) -> None: ...
        def rect(self, x: int, y: int, width: int, height: int, color: int) -> None: ...
        def fill_rect(self, x: int, y: int, width: int, height: int, color: int) -> None: ...
        def text(self, text: str, x: int, y: int, color: int = ..., *, scale: int = 1) -> None: ...


_PRIMARIES = (0x010000, 0x000100, 0x000001, 0x010101)  # times a level: red, green, blue, white
_WALK_US = 250_000


def card(d: "Canvas", step: int) -> None:
    """Dim, so that a weak supply copes: colour bars, a grey ramp, a frame and a name."""
    w, h = d.width, d.height
    bars = (0x808080, 0x808000, 0x008080, 0x008000, 0x800080, 0x800000, 0x000080)
    for n, color in enumerate(bars):
        d.fill_rect(n * w // 7, 0, w, max(h * 3 // 8, 1), color)
    if h < 4:
        return
    for n in range(16):
        d.fill_rect(n * w // 16, h * 3 // 4, w, h, (n + 1) * 0x080808)
    scale = 2 if w >= 104 and h >= 48 else 1
    if w >= 52 and h >= 24:
        d.text("lampcard", w // 2 - 24 * scale, h * 9 // 16 - 4 * scale, 0x906020, scale=scale)
    if h >= 16:
        d.rect(0, 0, w, h, 0x505050)


def diagonal(d: "Canvas", step: int) -> None:
    """Ghosts show as faint copies above or below the lines."""
    for x in range(step % 16 - (d.height + 15) // 16 * 16, d.width, 16):
        d.line(x, 0, x + d.height - 1, d.height - 1, 0xFFFFFF)


def text(d: "Canvas", step: int) -> None:
    """Ghosts show around the letters."""
    for y in range(step % 16, d.height, 16):
        d.text("Ghost Test 0123 " * (d.width // 96 + 1), 0, y)


def ramp(d: "Canvas", step: int) -> None:
    """The lowest quarter of each colour, which should rise evenly."""
    for band, primary in enumerate(_PRIMARIES):
        top = band * d.height // 4
        for x in range(d.width):
            d.vline(x, top, (band + 1) * d.height // 4 - top, x * 64 // d.width * primary)


def coupling(d: "Canvas", step: int) -> None:
    """A white and a black block on low grey, which should be even beside them."""
    w, h = d.width, d.height
    d.fill(0x202020)
    d.fill_rect(w // 8, h // 8, w // 4, max(h // 4, 1), 0xFFFFFF)
    d.fill_rect(w * 5 // 8, h * 5 // 8, w // 4, max(h // 4, 1), 0)


def first_line(d: "Canvas", step: int) -> None:
    """Even low grey, on which a dim first line stands out."""
    d.fill(0x181818)


def colors(d: "Canvas", step: int) -> None:
    """Red, green and blue from the left, each with its letter."""
    for n in range(3):
        left = n * d.width // 3
        d.fill_rect(left, 0, d.width, d.height, 0x80 * _PRIMARIES[n])
        if d.height >= 8 and d.width >= 24:
            d.text("RGB"[n], left + d.width // 6 - 2, d.height // 2 - 4, 0)


def walk(d: "Canvas", step: int) -> None:
    """One pixel, counted row by row from the top left."""
    d.pixel(step % d.width, step // d.width % d.height, 0xFFFFFF)


PATTERNS = {
    "card": card,
    "diagonal": diagonal,
    "text": text,
    "ramp": ramp,
    "coupling": coupling,
    "first_line": first_line,
    "colors": colors,
    "walk": walk,
}


def run(display: "Canvas", name: str, step: "int | None") -> None:
    """Show one step of a pattern. With no step, the walking pixel visits every place."""
    draw = PATTERNS[choice("pattern", name, PATTERNS)]
    walking = draw is walk and step is None
    first = integer("step", step or 0, 0, 1 << 29)
    for n in range(display.width * display.height) if walking else (first,):
        display.fill(0)
        draw(display, n)
        display.show()
        if walking:
            print("x=%d y=%d" % (n % display.width, n // display.width))
            port.pause(_WALK_US)
