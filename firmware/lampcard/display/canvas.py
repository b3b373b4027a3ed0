"""A display with a width and a height. Drawing is clipped to it."""

from ..ports import port
from .device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..chips.driver import Driver
    from .painter import Painter

RESIDENT = True


class Canvas(Device):
    def __init__(self, driver: "Driver") -> None:
        self._width, self._height = driver.layout.picture.width, driver.layout.picture.height
        self._painter: Painter | None = None
        super().__init__(driver)

    @property
    def width(self) -> int:
        return self._width

    @property
    def height(self) -> int:
        return self._height

    @property
    def framebuf(self) -> object:
        """A framebuf.FrameBuffer over the pixels, for pixel_format="rgb565"."""
        if self._sample != 565:
            raise ValueError('framebuf needs a display opened with pixel_format="rgb565"')
        return port.frame_buffer(self.buffer, self._width, self._height)

    def fill(self, color: object) -> None:
        self._repeat(self._pack(color), 0, len(self._buffer))

    def pixel(self, x: int, y: int, color: object = None) -> "tuple[int, ...] | None":
        """Set a pixel or, with no colour, return it."""
        if not (isinstance(x, int) and isinstance(y, int)):  # spares the usual case a call
            self._whole(x, y)
        inside = 0 <= x < self._width and 0 <= y < self._height
        if color is None:
            return self._unpack(y * self._width + x) if inside else None
        ink = self._pack(color)
        if inside:
            at = (y * self._width + x) * self._size
            self._buffer[at : at + self._size][:] = ink
        return None

    def hline(self, x: int, y: int, width: int, color: object) -> None:
        self.fill_rect(x, y, width, 1, color)

    def vline(self, x: int, y: int, height: int, color: object) -> None:
        self.fill_rect(x, y, 1, height, color)

    def line(self, x1: int, y1: int, x2: int, y2: int, color: object) -> None:
        self._whole(x1, y1, x2, y2)
        self._paint().line(x1, y1, x2, y2, color)

    def rect(self, x: int, y: int, width: int, height: int, color: object) -> None:
        """A rectangle's outline."""
        self._whole(x, y, width, height)
        across, down = min(width, 1), min(height, 1)
        self.fill_rect(x, y, width, down, color)
        self.fill_rect(x, y + height - 1, width, down, color)
        self.fill_rect(x, y, across, height, color)
        self.fill_rect(x + width - 1, y, across, height, color)

    def fill_rect(self, x: int, y: int, width: int, height: int, color: object) -> None:
        self._whole(x, y, width, height)
        ink = self._pack(color)
        left, right = max(x, 0), min(x + width, self._width)
        top, bottom = max(y, 0), min(y + height, self._height)
        if left < right and top < bottom:
            stride, length = self._width * self._size, (right - left) * self._size
            start = top * stride + left * self._size
            self._repeat(ink, start, start + length)
            buffer = self._buffer
            row = buffer[start : start + length]
            for at in range(start + stride, bottom * stride, stride):
                buffer[at : at + length][:] = row

    def text(self, text: str, x: int, y: int, color: object = 0xFFFFFF, *, scale: int = 1) -> None:
        """One line of ASCII, in cells of 6x8 pixels times ``scale``, with no background."""
        self._whole(x, y)
        self._paint().text(text, x, y, color, scale)

    def blit(self, source: object, x: int, y: int, width: int, height: int) -> None:
        """Copy a picture: bytes row by row, in the display's own format or in RGB888."""
        self._whole(x, y, width, height)
        self._paint().blit(source, x, y, width, height)

    def pattern(self, name: str = "card", step: "int | None" = None) -> None:
        """Draw and show a test pattern. See `help()` for their names."""
        from .patterns import run

        run(self, name, step)

    def deinit(self) -> None:
        self._painter = None
        super().deinit()

    def _paint(self) -> "Painter":
        if self._painter is None:
            from .painter import Painter

            self._painter = Painter(self.buffer, self._width, self._height, self._pack)
        return self._painter

    def _test_card(self) -> None:
        self.pattern("card")

    def _whole(self, *values: int) -> None:
        for value in values:
            if not isinstance(value, int):
                raise ValueError("%r: positions and sizes must be int" % (value,))
