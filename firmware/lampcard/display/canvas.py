"""A display with a width and a height. Drawing is clipped to it."""

from ..ports import port
from .device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..chips.driver import Driver

RESIDENT = True


class Canvas(Device):
    def __init__(self, driver: "Driver") -> None:
        self._framebuf: object = None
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

    def fill(self, color: object) -> None:
        self._paint().fill(color)

    def pixel(self, x: int, y: int, color: object = None) -> "tuple[int, ...] | None":
        """Set a pixel or, with no colour, return it."""
        if color is not None:
            self._paint().pixel(x, y, color)
            return None
        return self._paint().read(x, y)

    def hline(self, x: int, y: int, width: int, color: object) -> None:
        self._paint().fill_rect(x, y, width, 1, color)

    def vline(self, x: int, y: int, height: int, color: object) -> None:
        self._paint().fill_rect(x, y, 1, height, color)

    def line(self, x1: int, y1: int, x2: int, y2: int, color: object) -> None:
        self._paint().line(x1, y1, x2, y2, color)

    def rect(self, x: int, y: int, width: int, height: int, color: object) -> None:
        """A rectangle's outline."""
        self._paint().rect(x, y, width, height, color)

    def fill_rect(self, x: int, y: int, width: int, height: int, color: object) -> None:
        self._paint().fill_rect(x, y, width, height, color)

    def text(self, text: str, x: int, y: int, color: object = 0xFFFFFF, *, scale: int = 1) -> None:
        """Lines of text, in cells of 6x8 pixels times ``scale``, with no background."""
        self._paint().text(text, x, y, color, scale)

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
        self._paint().blit(source, x, y, width, height, key, palette)

    def _stamp(self, columns: bytes, x: int, y: int, color: object, scale: int) -> None:
        self._paint().stamp(columns, x, y, color, scale)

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
