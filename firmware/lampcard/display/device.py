"""What panels and strips have in common, as the user sees it."""

from ..config.errors import bad
from ..planning.layout import BLACK_BYTES
from ..ports import engine, port
from ..ports.memory import TemporaryCode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Container
    from typing import Any

    from ..chips.chip import Chip
    from ..chips.driver import Driver
    from ..config.types import Settings
    from ..planning.layout import Layout
    from ..planning.plan import Plan, Timing

RESIDENT = True

# DMA holds addresses, not references, so an open display must never be collected.
OPEN: "list[Device]" = []


def release_all() -> None:
    while OPEN:
        OPEN[-1].deinit()


port.at_exit(release_all, engine.release_all)


def chip_of(settings: "Settings") -> "Chip":
    from ..chips import catalog

    return catalog.find(settings["chip"])


def plan_now(layout: "Layout", settings: "Settings") -> "Plan":
    """The plan for the system clock as it is now."""
    return chip_of(settings).plan(layout, settings, port.clock_hz())


def _merged(base: "Settings", changes: "Settings") -> "Settings":
    from ..chips import profile

    return profile.merge(base, changes)


def saved_settings() -> "Settings | None":
    """The profile on the board, if there is one."""
    with TemporaryCode():
        from ..chips import profile

        return profile.load()


class Device:
    """Names with an underscore are for lampcard's own modules."""

    def __init__(self, driver: "Driver") -> None:
        self._hardware = driver
        self._picture = picture = driver.layout.picture
        self._buffer = memoryview(driver.pixels)[BLACK_BYTES:]
        self._sample, self._size = picture.sample, picture.pixel_bytes
        self._channels = picture.channels
        self._ram_bytes = driver.plan.timing.ram_bytes
        self._ink = bytearray(self._size)
        self._registers: object = None
        OPEN.append(self)

    @property
    def _driver(self) -> "Driver":
        if not self._buffer:
            self._hardware.check_open()
        return self._hardware

    @property
    def _settings(self) -> "Settings":
        return self._driver.plan.settings

    def _uses_any(self, gpios: "Container[int]") -> bool:
        return any(gpio in gpios for gpio in self._hardware.layout.wires.pins)

    @property
    def buffer(self) -> memoryview:
        """The pixels, row by row from the top left. Assign to slices of it."""
        self._driver  # noqa: B018
        return self._buffer

    def show(self) -> None:
        """Encode the pixels. They appear whole, at the next frame."""
        self._driver.show()

    @property
    def brightness(self) -> float:
        return self._settings.get("brightness", 1.0)

    @brightness.setter
    def brightness(self, value: float) -> None:
        self._set_tone("brightness", value)

    @property
    def gamma(self) -> float:
        return self._settings.get("gamma", self._picture.gamma)

    @gamma.setter
    def gamma(self, value: float) -> None:
        self._set_tone("gamma", value)

    @property
    def white_balance(self) -> "tuple[float, ...]":
        return self._settings.get("white_balance", (1.0,) * self._channels)

    @white_balance.setter
    def white_balance(self, value: "tuple[float, ...]") -> None:
        self._set_tone("white_balance", value)

    def _set_tone(self, key: str, value: object) -> None:
        self._driver.set_tone(key, self._checked_tone(key, value))
        self._changed()

    def _checked_tone(self, key: str, value: object) -> object:
        from ..config.checks import tone

        return tone(key, value, self._channels)

    def _test_card(self) -> None:
        """Show what main.py shows."""
        raise NotImplementedError

    def _changed(self) -> None:
        self.show()

    @property
    def timing(self) -> "Timing":
        """The plan's figures. Print it for a table."""
        self._driver.settle()
        return self._driver.plan.timing

    @property
    def registers(self) -> object:
        """The chip's registers, by address or by field."""
        if self._registers is None:
            try:
                with TemporaryCode():
                    self._registers = self._driver.registers(saved_settings)
            except MemoryError:
                raise MemoryError("too little RAM to tune live; pass registers to lampcard.open()")
        return self._registers

    def configure(self, **settings: object) -> None:
        """Change settings that leave pins and pixels as they are. None restores a default."""
        with TemporaryCode():
            merged = _merged(self._settings, settings)
            self._checked_tone("white_balance", merged.get("white_balance", (1, 1, 1)))
        live = ("brightness gamma white_balance " + self._driver.LIVE_KEYS).split()
        for key in settings:
            if key not in live:
                raise bad(key, settings[key], "needs open(); these change live: " + ", ".join(live))
        self._driver.change(merged, settings)

    def save(self, path: str = "/lampcard.json") -> None:
        """Save the settings. A power cut leaves the old profile or the new one."""
        with TemporaryCode():
            from ..chips import saving

            saving.save(self._settings, path)

    def restart(self) -> None:
        """Send all that `open` sent again, for lamps that were switched on after it."""
        driver = self._driver
        driver.settle()
        with TemporaryCode():
            driver.restart(driver.plan)

    def standby(self) -> None:
        """Send SM16705PD strings the standby code. The next show() wakes them."""
        self._driver.standby()

    def help(self) -> None:
        from .guide import describe

        print(describe(self._driver))

    def deinit(self) -> None:
        """Go dark and release the pins, the hardware and the RAM."""
        if self in OPEN:
            try:
                self._hardware.stop()
            finally:
                self._hardware.release()
                self._registers = None
                self._buffer = memoryview(bytearray())
                OPEN.remove(self)

    def __enter__(self) -> "Device":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    def _pack(self, color: "Any") -> bytearray:
        """A colour as the bytes of one pixel. The result is reused by the next call."""
        if not self._buffer:
            self._hardware.check_open()
        sample, ink = self._sample, self._ink
        top = 65535 if sample == 16 else 255
        if isinstance(color, int):
            if not 0 <= color <= 0xFFFFFF:
                raise self._bad_color(color)
            if self._size == 3:  # the usual case, with no allocation
                ink[0], ink[1], ink[2] = color >> 16, color >> 8 & 255, color & 255
                return ink
            scale = top // 255
            color = ((color >> 16) * scale, (color >> 8 & 255) * scale, (color & 255) * scale)
        try:
            given = len(color)
            parts = [int(part) for part in color if 0 <= part <= top]
        except TypeError:
            raise self._bad_color(color)
        if len(parts) != given or not 3 <= given <= self._channels:
            raise self._bad_color(color)
        if sample == 565:
            parts = [parts[0] >> 3 << 11 | parts[1] >> 2 << 5 | parts[2] >> 3]
        else:
            parts += [0] * (self._channels - given)
        for n, part in enumerate(parts):
            if sample == 8:
                ink[n] = part
            else:
                ink[2 * n], ink[2 * n + 1] = part & 255, part >> 8
        return ink

    def _bad_color(self, color: object) -> ValueError:
        size = "3" if self._channels == 3 else "3 to %d" % self._channels
        top = 65535 if self._sample == 16 else 255
        return bad("color", color, "must be 0xRRGGBB, or %s numbers from 0 to %d" % (size, top))

    def _unpack(self, pixel: int) -> "tuple[int, ...]":
        raw = self.buffer[pixel * self._size : (pixel + 1) * self._size]
        if self._sample == 8:
            return tuple(raw)
        values = tuple(raw[n] | raw[n + 1] << 8 for n in range(0, len(raw), 2))
        if self._sample == 16:
            return values
        value = values[0]
        return (value >> 11) * 255 // 31, (value >> 5 & 63) * 255 // 63, (value & 31) * 255 // 31

    def _repeat(self, ink: bytearray, start: int, end: int) -> None:
        """Fill these bytes of the buffer with one pixel, doubling the copy each time.

        Assigning to a slice makes MicroPython move all that follows it as well. So here, and in
        all drawing, the slice is taken first and assigned whole.
        """
        part, done, size = self._buffer[start:end], len(ink), end - start
        part[:done][:] = ink
        while 2 * done < size:
            part[done : 2 * done][:] = part[:done]
            done *= 2
        part[done:] = part[: size - done]
