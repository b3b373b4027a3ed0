"""Test patterns, each for a fault that panels are known to have."""

from ..config.checks import choice, integer
from ..ports import port
from .card import card

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .types import Canvas

_PRIMARIES = (0x010000, 0x000100, 0x000001, 0x010101)  # times a level: red, green, blue, white
_WALK_US = 250_000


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
