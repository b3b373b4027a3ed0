"""A row of pixels that behaves like adafruit-circuitpython-neopixel's NeoPixel."""

from builtins import int, type  # noqa: UP029

from .device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from typing import Any

    from ..chips.driver import Driver

RESIDENT = True


class Strip(Device):
    def __init__(self, driver: "Driver") -> None:
        self._count = driver.layout.picture.count
        self._auto_write: bool = driver.plan.settings.get("auto_write", True)
        super().__init__(driver)

    @property
    def n(self) -> int:
        return self._count

    @property
    def bpp(self) -> int:
        """Channels a pixel."""
        return self._channels

    @property
    def auto_write(self) -> bool:
        """Whether every change is shown at once."""
        return self._settings.get("auto_write", True)

    @auto_write.setter
    def auto_write(self, value: bool) -> None:
        self._driver.plan.amend("auto_write", bool(value))
        self._auto_write = bool(value)

    def _set_tone(self, key: str, value: object) -> None:
        if key == "brightness" and isinstance(value, (int, float)) and type(value) is not bool:
            value = min(max(value, 0.0), 1.0)  # as NeoPixel does; animations rely on it
        if self._checked_tone(key, value) != getattr(self, key):
            super()._set_tone(key, value)

    def _changed(self) -> None:
        if self._auto_write:
            self.show()

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> "Iterator[tuple[int, ...]]":
        return (self._unpack(n) for n in range(self._count))

    def __repr__(self) -> str:
        return repr(list(self)) if self._buffer else "<released strip>"

    def _position(self, index: int) -> int:
        if not -self._count <= index < self._count:
            raise IndexError("pixel %d is outside a strip of %d" % (index, self._count))
        return index % self._count

    def __getitem__(self, index: "int | slice") -> "tuple[int, ...] | list[tuple[int, ...]]":
        if isinstance(index, slice):
            return [self._unpack(n) for n in range(self._count)[index]]
        return self._unpack(self._position(index))

    # @micropython.native
    def __setitem__(self, index: "int | slice", value: "Any") -> None:
        painter = self._painter
        if type(index) is not int:
            self._set_slice(index, value)
        else:
            if not 0 <= index < self._count:
                index = self._position(index)
            if type(value) is not int or value & painter.not_ink:
                value = painter.ink(value)
            painter.run(painter.dot, index, 0, value)
        if self._auto_write:
            self.show()

    def _set_slice(self, index: "int | slice", colors: "Sequence[object]") -> None:
        painter, positions = self._painter, range(self._count)[index]
        if isinstance(positions, int):  # the index was a bool, or one of numpy's
            return self.__setitem__(positions, colors)
        if len(colors) != len(positions):
            raise ValueError("%d colours for a slice of %d" % (len(colors), len(positions)))
        inks = [painter.ink(color) for color in colors]  # all are checked first
        for n, ink in zip(positions, inks):
            painter.run(painter.dot, n, 0, ink)

    def fill(self, color: object) -> None:
        self._painter.fill(color)
        self._changed()

    def _unpack(self, index: int) -> "tuple[int, ...]":
        return self._painter.read(index, 0) or ()

    def _draw_card(self) -> None:
        """Each channel in turn, dimly."""
        top, channels = 0x1000 if self._picture.sample == 16 else 0x60, range(self._channels)
        cycle = [tuple(top * (c == n) for c in channels) for n in channels]
        painter = self._painter
        for n in range(self._count):
            painter.run(painter.dot, n, 0, painter.ink(cycle[n % len(cycle)]))

    def write(self) -> None:
        """NeoPixel's other name for show()."""
        self.show()
