"""What panels and strips have in common, as the user sees it."""

from ..config.errors import bad
from ..planning.layout import BLACK_BYTES
from ..ports.memory import TemporaryCode, forget
from .cached import cached_property
from .registry import OPEN, saved_settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Container, Iterable

    from ..chips.driver import Driver
    from ..config.types import Settings
    from ..planning.plan import Timing
    from .painter import Painter

RESIDENT = True

_PATIENCE = 40  # turns of asyncio's loop


def _merged(base: "Settings", changes: "Settings") -> "Settings":
    from ..chips import profile

    return profile.merge(base, changes)


def _check_attribute(driver: "Driver", name: str, settings: "Iterable[str]" = ()) -> None:
    from .attributes import check

    check(driver, name, settings)


def _setting(name: str) -> property:
    return property(None, lambda self, _: self._refuse(name))


class Device:
    """Names with an underscore are for lampcard's own modules."""

    # CircuitPython does not call __setattr__, so the likeliest settings are properties too.
    rotation, mirror = _setting("rotation"), _setting("mirror")
    color_order, pixel_map = _setting("color_order"), _setting("pixel_map")
    refresh_hz, current_ma = _setting("refresh_hz"), _setting("current_ma")

    def __init__(self, driver: "Driver") -> None:
        self._hardware = driver
        self._picture = picture = driver.layout.picture
        self._buffer = memoryview(driver.pixels)[BLACK_BYTES:]
        self._channels = picture.channels
        self._ram_bytes = driver.plan.timing.ram_bytes
        self._registers: object = None
        OPEN.append(self)

    def __setattr__(self, name: str, value: object) -> None:
        """A user may add attributes, but none that they would expect to change a setting."""
        if not (name[0] == "_" or hasattr(type(self), name) or hasattr(self, name)):
            with TemporaryCode():
                _check_attribute(self._hardware, name)
        object.__setattr__(self, name, value)

    def _refuse(self, setting: str) -> None:
        with TemporaryCode():
            _check_attribute(self._hardware, setting, (setting,))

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
    def ready(self) -> bool:
        """Whether the last picture has been taken, so that `show` need not wait for that."""
        return self._driver.taken()

    async def show_async(self) -> None:
        """As `show`, but other tasks run while it waits, and at least once."""
        import asyncio

        await asyncio.sleep(0)
        while not self.ready:
            await asyncio.sleep(0.001)
        for _ in range(_PATIENCE):  # busy tasks could make it miss every gap between uploads
            if not self._driver.uploading():
                break
            await asyncio.sleep(0.001)
        self.show()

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
        if (
            key == "brightness"
            and (isinstance(value, float) or type(value) is int)
            and 0 <= value <= 1
        ):
            return value  # a fade loads no more code
        from ..config.checks import tone

        return tone(key, value, self._channels)

    def _test_card(self) -> None:
        """Show what main.py shows. A program that never draws gets the painter's RAM back."""
        self._draw_card()
        self._drop_painter()
        self.show()

    def _draw_card(self) -> None:
        raise NotImplementedError

    def _drop_painter(self) -> None:
        forget(self, "_painter")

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

    @registers.setter
    def registers(self, value: object) -> None:
        self._refuse("registers")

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
                self._drop_painter()
                self._buffer = memoryview(bytearray())
                OPEN.remove(self)

    def __enter__(self) -> "Device":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    @cached_property
    def _painter(self) -> "Painter":
        """What draws. It takes no RAM until it is used."""
        from .painters import best

        return best(self.buffer, self._picture, self._hardware.pixels)
