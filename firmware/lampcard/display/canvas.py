"""A display with a width and a height. Drawing is clipped to it."""

from builtins import int, type  # noqa: UP029

from ..ports import port
from .cached import cached_property
from .device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence

    from ..chips.driver import Driver
    from .file_font import FileFont
    from .painter import Ink, Painter

RESIDENT = True

_FAR = 1 << 28  # no text that fits in RAM reaches the display from here


def _open_font(path: str) -> "FileFont":
    from .file_font import FileFont

    return FileFont(path)


def _file_text(
    painter: "Painter", path: str, text: str, x: int, y: int, ink: "Ink", scale: int
) -> None:
    with _open_font(path) as font:
        if not (x + _FAR | y + _FAR) >> 29:
            font.draw(
                text,
                x,
                y,
                scale,
                painter.width,
                lambda band, x, y: painter.text(band, x, y, ink, scale),
            )


class Canvas(Device):
    def __init__(self, driver: "Driver") -> None:
        self._framebuf: object = None
        super().__init__(driver)

    @property
    def width(self) -> int:
        return self._picture.width

    @width.setter
    def width(self, value: int) -> None:
        self._refuse("width")

    @property
    def height(self) -> int:
        return self._picture.height

    @height.setter
    def height(self, value: int) -> None:
        self._refuse("height")

    @property
    def framebuf(self) -> object:
        """A framebuf.FrameBuffer over the pixels, for pixel_format="rgb565"."""
        if self._picture.sample != 565:
            raise ValueError('framebuf needs a display opened with pixel_format="rgb565"')
        buffer = self.buffer
        if self._framebuf is None:
            self._framebuf = port.frame_buffer(buffer, self.width, self.height)
        return self._framebuf

    # These are as short as they can be, since a Python call takes longer than most shapes. Each
    # turns its colour into an ink and its positions into points, and runs a loop of the painter.

    def fill(self, color: object) -> None:
        self._painter.fill(color)

    # @micropython.native
    def pixel(self, x: int, y: int, color: object = None) -> "tuple[int, ...] | None":
        """Set a pixel or, with no colour, return it."""
        painter = self._painter
        if type(color) is not int or color & painter.not_ink:
            if color is None:
                return painter.read(x, y)
            color = painter.ink(color)
        try:
            if not (x | y) >> 13:
                painter.run(painter.dot, y << 16 | x, 0, color)
        except TypeError:
            painter.refuse(x, y)
        return None

    # @micropython.native
    def hline(self, x: int, y: int, width: int, color: object) -> None:
        painter = self._painter
        if type(color) is not int or color & painter.not_ink:
            color = painter.ink(color)
        try:
            if (x | y | width) >> 13:
                painter.clipped_box(x, y, width, 1, color)
            else:
                painter.run(painter.box, y << 16 | x, 1 << 16 | width, color)
        except TypeError:
            painter.refuse(x, y, width)

    # @micropython.native
    def vline(self, x: int, y: int, height: int, color: object) -> None:
        painter = self._painter
        if type(color) is not int or color & painter.not_ink:
            color = painter.ink(color)
        try:
            if (x | y | height) >> 13:
                painter.clipped_box(x, y, 1, height, color)
            else:
                painter.run(painter.box, y << 16 | x, height << 16 | 1, color)
        except TypeError:
            painter.refuse(x, y, height)

    # @micropython.native
    def fill_rect(self, x: int, y: int, width: int, height: int, color: object) -> None:
        painter = self._painter
        if type(color) is not int or color & painter.not_ink:
            color = painter.ink(color)
        try:
            if (x | y | width | height) >> 13:
                painter.clipped_box(x, y, width, height, color)
            else:
                painter.run(painter.box, y << 16 | x, height << 16 | width, color)
        except TypeError:
            painter.refuse(x, y, width, height)

    # @micropython.native
    def rect(self, x: int, y: int, width: int, height: int, color: object) -> None:
        """A rectangle's outline."""
        self._painter.outline(x, y, width, height, color)

    # @micropython.native
    def line(self, x1: int, y1: int, x2: int, y2: int, color: object) -> None:
        painter = self._painter
        if type(color) is not int or color & painter.not_ink:
            color = painter.ink(color)
        try:
            if (x1 + 8192 | y1 + 8192 | x2 + 8192 | y2 + 8192) >> 14:
                painter.long_line(x1, y1, x2, y2, color)
            else:
                painter.run(painter.line, (y1 << 16) + x1, (y2 << 16) + x2, color)
        except TypeError:
            painter.refuse(x1, y1, x2, y2)

    def circle(self, x: int, y: int, radius: int, color: object, fill: bool = False) -> None:
        self.ellipse(x, y, radius, radius, color, fill)

    def ellipse(
        self, x: int, y: int, x_radius: int, y_radius: int, color: object, fill: bool = False
    ) -> None:
        from .shapes import ellipse

        ellipse(self, x, y, x_radius, y_radius, color, fill)

    def polygon(self, points: "Iterable[Sequence[int]]", color: object, fill: bool = False) -> None:
        from .shapes import polygon

        polygon(self, points, color, fill)

    def scroll(self, x: int, y: int, color: object = 0) -> None:
        """Move the picture right and down. What is uncovered gets ``color``."""
        width, height = self.width, self.height
        self.hline(x, y, 0, color)  # which checks them before anything moves
        self.blit(self._painter.buffer, x, y, width, height)
        self.fill_rect(0 if x > 0 else width + x, 0, abs(x), height, color)
        self.fill_rect(0, 0 if y > 0 else height + y, width, abs(y), color)

    # @micropython.native
    def text(
        self,
        text: str,
        x: int,
        y: int,
        color: object = 0xFFFFFF,
        *,
        scale: int = 1,
        font: "str | None" = None,
    ) -> None:
        """Lines of text with no background, in cells of 6x8 or in the font of this file."""
        painter = self._painter
        painter.check_text(text, scale)
        if not type(x) is type(y) is int:
            painter.refuse(x, y)
        ink = painter.ink(color) if type(color) is not int or color & painter.not_ink else color
        if font is not None:
            _file_text(painter, font, text, x, y, ink, scale)
        elif not (x + _FAR | y + _FAR) >> 29:
            painter.text(text, x, y, ink, scale)

    def text_width(self, text: str, *, scale: int = 1, font: "str | None" = None) -> int:
        """How far `text` moves on in its longest line, the gap after the last letter included."""
        self._painter.check_text(text, scale)
        if font is None:
            return 6 * scale * max(len(line) for line in text.replace("\r", "").split("\n"))
        with _open_font(font) as glyphs:
            return scale * glyphs.width(text)

    # @micropython.native
    def blit(
        self,
        source: "bytes | bytearray | memoryview",
        x: int,
        y: int,
        width: int,
        height: int,
        *,
        key: object = None,
        palette: "Sequence[object] | None" = None,
    ) -> None:
        """Copy pixels, row by row, but for those of the colour or palette index ``key``."""
        self._blit(self._painter, source, x, y, width, height, key, palette)

    @cached_property
    def _blit(self) -> "Callable[..., None]":
        from .blitting import blit

        return blit

    def picture(
        self, path: str, x: int = 0, y: int = 0, *, key: object = None
    ) -> "tuple[int, int]":
        """Draw a file that `lampcard picture` wrote, a row at a time. Returns its size."""
        from .file_picture import draw

        self.blit(b"", x, y, 0, 0, key=key)  # which checks them, even if no row is in sight
        return draw(
            path,
            -y,
            self.height - y,
            lambda row, n, width: self.blit(row, x, y + n, width, 1, key=key),
        )

    def pattern(self, name: str = "card", step: "int | None" = None) -> None:
        """Draw and show a test pattern. See `help()` for their names."""
        from .patterns import run

        run(self, name, step)

    def deinit(self) -> None:
        self._framebuf = None
        super().deinit()

    def _draw_card(self) -> None:
        from .card import card

        self.fill(0)
        card(self, 0)
