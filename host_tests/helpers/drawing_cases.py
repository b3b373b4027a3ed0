"""Calls of every drawing method, at and beyond the edges, with good and bad arguments."""

import random

from rig import SMALL

# The string's rows are no whole number of words, and are long enough for word copies.
STRING = {"chip": "sm16705pd", "pin": 0, "width": 21, "height": 9}
PANEL = SMALL | {"width": 32}
FORMATS = {
    "rgb888": PANEL,
    "rgb565": PANEL | {"pixel_format": "rgb565"},
    "depth16": PANEL | {"depth": 16},
    "five channels": STRING,
    "five of 16 bits": STRING | {"depth": 16},
}
OWN = "own pixels"  # stands for the display's buffer
_FAR = [2**30 - 1, -(2**30), 2**30, 10**12, 8191, -8192, 8192, 300, -300]
_ODD = [1.5, None, "1", (1, 2), -1, 1 << 24, [9, 8.5, 7], (0, 0, 256), (0, -1, 0), (1,) * 6]
_LETTERS = " !AZaz~\x7f\x00\x9f\xa0°ÿĀ€‐−中😀\n\r"


def calls(seed, count, width, height, size):
    """(method, arguments, keywords), for a display with pixels of ``size`` bytes."""
    draw = random.Random(seed)

    def near(extent):
        if draw.random() < 0.03:
            return draw.choice(_FAR)
        return draw.choice([draw.randint(-9, extent + 2), draw.choice([-1, 0, extent - 1, extent])])

    def color():
        parts = list(draw.randbytes(draw.choice([3, 3, 3, 4, 5])))
        deep = tuple(draw.getrandbits(16) for _ in range(3))
        return draw.choice([draw.getrandbits(24)] * 6 + [parts, tuple(parts), deep])

    def blit():
        w, h = draw.randint(0, 12), draw.randint(0, 3)
        kind = draw.choice([size, size, 3, 2, 1, OWN])
        named = {}
        if kind == OWN:
            return [OWN, draw.randint(-3, 3), draw.randint(-2, 2), width, height], named
        data = bytes(draw.choices([0, 0, 0, 255, draw.getrandbits(8)], k=w * h * kind))
        if kind == 1:
            data = bytes(draw.choices(range(4), k=w * h))
            named["palette"] = [color() for _ in range(draw.choice([3, 4, 4, 4]))]
            named["palette"] = draw.choice([named["palette"], draw.randbytes(12)])
        if draw.random() < 0.5:
            named["key"] = draw.choice([0, 0, None, 255 if kind != 1 else 3])
        return [data, near(width), near(height), w, h], named

    for _ in range(count):
        x, y, w, h = near(width), near(height), near(width), near(height)
        scale = draw.choice([1, 1, 1, 2, 3, 256])
        text = "".join(draw.choices(_LETTERS, k=draw.randint(0, 6)))
        name, (arguments, named) = draw.choice(
            [
                ("fill", ([color()], {})),
                ("pixel", ([x, y, color()], {})),
                ("pixel", ([x], {"color": color(), "y": y})),
                ("hline", ([x, y, w, color()], {})),
                ("vline", ([x, y, h, color()], {})),
                *[(shape, ([x, y, w, h, color()], {})) for shape in ("line", "rect", "fill_rect")],
                ("text", ([text, x, y], {})),
                ("text", ([text, x, y, color()], {"scale": scale})),
                *[("blit", blit()) for _ in range(3)],
            ]
        )
        fault = draw.random()
        if fault < 0.1:
            arguments[draw.randrange(len(arguments))] = draw.choice(_ODD)
        elif fault < 0.12:
            arguments = draw.choice([arguments[:-1], [*arguments, 1]])
        elif fault < 0.14:
            named = named | {draw.choice(["x", "colour", "scale"]): 0}
        yield name, arguments, named


def attempt(method, buffer, arguments, named):
    """What the call returns, or the name of what it raises. This runs on a board too."""
    try:
        return method(*[buffer if a == "own pixels" else a for a in arguments], **named)
    except (ValueError, TypeError, IndexError) as error:
        return type(error).__name__
