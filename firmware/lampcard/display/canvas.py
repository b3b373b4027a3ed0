"""A display with a width and a height. Drawing is clipped to it."""

from ..config.errors import bad
from ..ports import port
from .device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ..chips.driver import Driver

RESIDENT = True


class Canvas(Device):
    def __init__(self, driver: "Driver") -> None:
        self._framebuf: object = None
        self._blit: Callable[..., None] | None = None
        super().__init__(driver)

    @property
    def width(self) -> int:
        return self._picture.width

    @property
    def height(self) -> int:
        return self._picture.height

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
        self._paint().fill(color)

    # @micropython.native
    def pixel(self, x: int, y: int, color: object = None) -> "tuple[int, ...] | None":
        """Set a pixel or, with no colour, return it."""
        painter = self._painter or self._paint()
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
        self.fill_rect(x, y, width, 1, color)

    # @micropython.native
    def vline(self, x: int, y: int, height: int, color: object) -> None:
        self.fill_rect(x, y, 1, height, color)

    # @micropython.native
    def fill_rect(self, x: int, y: int, width: int, height: int, color: object) -> None:
        painter = self._painter or self._paint()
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
        self._paint().outline(x, y, width, height, color)

    # @micropython.native
    def line(self, x1: int, y1: int, x2: int, y2: int, color: object) -> None:
        painter = self._painter or self._paint()
        if type(color) is not int or color & painter.not_ink:
            color = painter.ink(color)
        try:
            if (x1 + 8192 | y1 + 8192 | x2 + 8192 | y2 + 8192) >> 14:
                painter.long_line(x1, y1, x2, y2, color)
            else:
                painter.run(painter.line, (y1 << 16) + x1, (y2 << 16) + x2, color)
        except TypeError:
            painter.refuse(x1, y1, x2, y2)

    # @micropython.native
    def text(self, text: str, x: int, y: int, color: object = 0xFFFFFF, *, scale: int = 1) -> None:
        """Lines of text, in cells of 6x8 pixels times ``scale``, with no background."""
        if not isinstance(text, str):
            raise bad("text", text, "must be a str")
        (self._painter or self._paint()).write(text, x, y, color, scale)

    # @micropython.native
    def blit(
        self,
        source: "bytes | memoryview",
        x: int,
        y: int,
        width: int,
        height: int,
        *,
        key: object = None,
        palette: "Sequence[object] | None" = None,
    ) -> None:
        """Copy pixels, row by row, but for those of the colour or palette index ``key``."""
        if self._blit is None:
            from .blitting import blit

            self._blit = blit
        self._blit(self._painter or self._paint(), source, x, y, width, height, key, palette)

    def _stamp(self, columns: bytes, x: int, y: int, color: object, scale: int) -> None:
        """A band of eight rows: a byte for each column, with the top row in bit 0."""
        self._paint().write(columns, x, y, color, scale)

    def pattern(self, name: str = "card", step: "int | None" = None) -> None:
        """Draw and show a test pattern. See `help()` for their names."""
        from .patterns import run

        run(self, name, step)

    def deinit(self) -> None:
        self._framebuf = None
        super().deinit()

    def _test_card(self) -> None:
        from .card import card

        self.fill(0)
        card(self, 0)
        self.show()
