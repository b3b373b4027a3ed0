"""MicroPython's `machine`, and what is connected to a simulated board's inputs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .board import Board

_SIO_OUT, _SIO_SET, _SIO_CLEAR = 0xD0000010, 0xD0000014, 0xD0000018
_SIO_ENABLE, _SIO_DISABLE, _GPIO_CONTROL = 0xD0000024, 0xD0000028, 0x40014004
_GPIOS, _LED, _FIRST_ADC, _SENSOR = 30, 25, 26, 4
_IN, _OUT, _OPEN_DRAIN = range(3)
_PULL_UP, _PULL_DOWN, _FALLING, _RISING = 1, 2, 4, 8
_ADC_VOLTS, _SENSOR_VOLTS = 3.3, 0.706  # at 27 degrees C (RP2040 datasheet, 4.9.5)


class Inputs:
    """A pin that nothing drives follows its pull, and reads 0 without one."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self.volts: dict[int, float] = {}  # by GPIO
        self.pulls: dict[int, int | None] = {}
        self.handlers: dict[int, tuple[int, Callable[[], object]]] = {}  # the edges, and the call

    def level(self, gpio: int) -> int:
        if gpio in self.volts:
            return int(self.volts[gpio] > _ADC_VOLTS / 2)
        return int(self.pulls.get(gpio) == _PULL_UP)

    def connect(self, gpio: int, volts: float | None) -> None:
        """Hold a pin at a voltage or, with None, let go of it."""
        before = self.level(gpio_number(gpio))
        self.volts.pop(gpio, None)
        if volts is not None:
            self.volts[gpio] = volts
        edges, handler = self.handlers.get(gpio, (0, None))
        if handler and before != self.level(gpio) and edges & (_FALLING if before else _RISING):
            self._board.clock.alarms[partial(handler)] = self._board.now_ns

    def adc(self, channel: int) -> int:
        """Twelve bits, spread over sixteen."""
        gpio = _FIRST_ADC + channel
        volts = self.volts.get(gpio, _ADC_VOLTS * self.level(gpio))
        share = (_SENSOR_VOLTS if channel == _SENSOR else volts) / _ADC_VOLTS
        raw = min(max(round(share * 4095), 0), 4095)
        return raw << 4 | raw >> 8


def gpio_number(name: Any) -> int:
    name = getattr(name, "_gpio", _LED if name == "LED" else name)
    if isinstance(name, str):
        digits = name.removeprefix("GPIO").removeprefix("GP")
        name = int(digits) if digits != name and digits.isdigit() else name
    if not isinstance(name, int) or not 0 <= name < _GPIOS:
        raise ValueError(f"invalid pin: {name!r}")
    return name


def _pin_class(board: Board) -> type:
    chip, inputs = board.chip, board.inputs
    modes: dict[int, int] = {}

    class Pin:
        IN, OUT, OPEN_DRAIN = _IN, _OUT, _OPEN_DRAIN
        PULL_UP, PULL_DOWN, IRQ_FALLING, IRQ_RISING = _PULL_UP, _PULL_DOWN, _FALLING, _RISING

        def __init__(self, id: Any, *arguments: Any, **options: Any) -> None:
            self._gpio = gpio_number(id)
            if arguments or options:
                self.init(*arguments, **options)

        def __repr__(self) -> str:
            mode = ("IN", "OUT", "OPEN_DRAIN")[modes.get(self._gpio, _IN)]
            return f"Pin(GPIO{self._gpio}, mode={mode})"

        def init(self, mode: int | None = None, pull: Any = None, *, value: Any = None) -> None:
            gpio = self._gpio
            inputs.pulls[gpio] = pull
            if mode == _OPEN_DRAIN:
                raise NotImplementedError("Pin.OPEN_DRAIN is not simulated")
            if mode in (_IN, _OUT):
                modes[gpio] = mode
                if value is not None:
                    self.value(value)
                chip.write(_SIO_ENABLE if mode == _OUT else _SIO_DISABLE, 1 << gpio)
                chip.write(_GPIO_CONTROL + 8 * gpio, 5)

        def value(self, level: Any = None) -> int | None:
            if level is not None:
                chip.write(_SIO_SET if level else _SIO_CLEAR, 1 << self._gpio)
                return None
            if modes.get(self._gpio) == _OUT:
                return chip.levels() >> self._gpio & 1
            return inputs.level(self._gpio)

        def on(self) -> None:
            self.value(1)

        def off(self) -> None:
            self.value(0)

        def toggle(self) -> None:
            self.value(~chip.read(_SIO_OUT) >> self._gpio & 1)

        def irq(
            self, handler: Any = None, trigger: int = _FALLING | _RISING, hard: bool = False
        ) -> None:
            inputs.handlers.pop(self._gpio, None)
            if handler:
                inputs.handlers[self._gpio] = trigger, partial(handler, self)

        __call__, high, low = value, on, off

    return Pin


def _timer_class(board: Board) -> type:
    alarms = board.clock.alarms

    class Timer:
        ONE_SHOT, PERIODIC = 0, 1

        def __init__(self, id: int = -1, **options: Any) -> None:
            if id != -1:
                raise ValueError("Timer doesn't exist")  # a Pico has only Timer() and Timer(-1)
            if options:
                self.init(**options)

        def init(
            self,
            *,
            mode: int = PERIODIC,
            callback: Callable[[Any], object] | None = None,
            period: int = 0xFFFFFFFF,
            tick_hz: int = 1000,
            freq: float | None = None,
            hard: bool = False,
        ) -> None:
            self._period_ns = max(1e9 * period / tick_hz if freq is None else 1e9 / freq, 1000)
            self._mode, self._callback = mode, callback
            self._due_ns = alarms[self._ring] = board.now_ns + self._period_ns

        def deinit(self) -> None:
            alarms.pop(self._ring, None)

        def _ring(self) -> None:
            if self._mode == Timer.PERIODIC:
                self._due_ns = alarms[self._ring] = max(
                    self._due_ns + self._period_ns, board.now_ns
                )
            if self._callback:
                self._callback(self)

    return Timer


def module(board: Board) -> dict[str, Any]:
    chip, clock = board.chip, board.clock

    class Words:
        def __getitem__(self, address: int) -> int:
            return chip.read(address)

        def __setitem__(self, address: int, value: int) -> None:
            chip.write(address, value)

    class ADC:
        CORE_TEMP = _SENSOR

        def __init__(self, source: Any) -> None:
            named = isinstance(source, int) and 0 <= source <= _SENSOR
            self._channel = source if named else gpio_number(source) - _FIRST_ADC
            if self._channel < 0:
                raise ValueError("Pin doesn't have ADC capabilities")

        def read_u16(self) -> int:
            return board.inputs.adc(self._channel)

    class RTC:
        def datetime(self, date: Sequence[int] | None = None) -> tuple[int, ...] | None:
            if date is None:
                now = clock.localtime()
                return (*now[:3], now[6], *now[3:6], 0)
            if len(date) != 8:
                raise ValueError(f"requested length 8 but object has length {len(date)}")
            clock.set_date((*date[:3], *date[4:7]))
            return None

    def bitstream(pin: Any, encoding: int, timing: tuple[int, ...], data: bytes) -> None:
        for byte in data:
            for bit in range(7, -1, -1):
                for level, wait in zip((1, 0), timing[2 * (byte >> bit & 1) :], strict=False):
                    pin.value(level)
                    chip.idle(wait)

    def freq(hz: int | None = None) -> int:
        chip.clock_hz = hz or chip.clock_hz
        return chip.clock_hz

    return {
        "mem32": Words(),
        "Pin": _pin_class(board),
        "Timer": _timer_class(board),
        "ADC": ADC,
        "RTC": RTC,
        "freq": freq,
        "bitstream": bitstream,
        "idle": lambda: clock.sleep(1e6, wake=True),
        "unique_id": lambda: b"lampcard",
    }
