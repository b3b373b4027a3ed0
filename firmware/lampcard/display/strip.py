"""A row of pixels that behaves like adafruit-circuitpython-neopixel's NeoPixel."""

from .device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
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

    def __setitem__(self, index: "int | slice", value: "Any") -> None:
        self._put(index, value)
        if self._auto_write:
            self.show()

    def fill(self, color: object) -> None:
        self._paint().fill(color)
        self._changed()

    def _put(self, index: "int | slice", value: "Any") -> None:
        if not isinstance(index, slice):
            self._paint().pixel(self._position(index), 0, value)
            return
        positions = range(self._count)[index]
        if len(value) != len(positions):
            raise ValueError("%d colours for a slice of %d" % (len(value), len(positions)))
        for color in value:  # so that a bad one changes nothing
            self._paint().pack(color)
        for n, color in zip(positions, list(value)):
            self._put(n, color)

    def _unpack(self, index: int) -> "tuple[int, ...]":
        return self._paint().read(index, 0) or ()

    def _test_card(self) -> None:
        """Each channel in turn, dimly."""
        top, channels = 0x1000 if self._picture.sample == 16 else 0x60, range(self._channels)
        cycle = [tuple(top * (c == n) for c in channels) for n in channels]
        for n in range(self._count):
            self._put(n, cycle[n % len(cycle)])
        self.show()

    def write(self) -> None:
        """NeoPixel's other name for show()."""
        self.show()
