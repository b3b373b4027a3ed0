"""MicroPython's modules, as far as the firmware and ordinary scripts use them, over a Chip."""

from __future__ import annotations

import builtins
import errno
import os
import sys
from array import array
from collections.abc import Callable
from pathlib import Path
from types import FunctionType, SimpleNamespace
from typing import TYPE_CHECKING, Any

from ..sources import FIRMWARE
from . import framebuf

if TYPE_CHECKING:
    from .board import Board

_SIO_SET, _SIO_CLEAR, _SIO_ENABLE, _GPIO_CONTROL = 0xD0000014, 0xD0000018, 0xD0000024, 0x40014004


def modules(board: Board) -> dict[str, Any]:
    """Fresh stand-ins, by module name."""

    def ticks(unit_ns: float) -> Callable[[], int]:
        def read() -> int:
            board.sleep_ns(1000)  # or a loop that polls the time would never end
            return int(board.now_ns / unit_ns) & 0x3FFFFFFF

        return read

    time = SimpleNamespace(
        sleep=lambda seconds: board.sleep_ns(seconds * 1e9),
        sleep_ms=lambda ms: board.sleep_ns(ms * 1e6),
        sleep_us=lambda us: (board.wait_ns if us < 5000 else board.sleep_ns)(us * 1e3),
        ticks_ms=ticks(1e6),
        ticks_us=ticks(1e3),
        ticks_add=lambda start, delta: start + delta & 0x3FFFFFFF,
        ticks_diff=lambda end, start: (end - start + 0x20000000 & 0x3FFFFFFF) - 0x20000000,
        time=ticks(1e9),
        monotonic=lambda: ticks(1e3)() / 1e6,
    )
    return {
        "machine": _machine(board),
        "rp2": _rp2(board),
        "framebuf": framebuf,
        "time": time,
        "utime": time,
        "uctypes": SimpleNamespace(addressof=board.memory.address),
        "micropython": SimpleNamespace(
            const=lambda value: value,
            native=lambda function: function,
            viper=lambda function: function,
            asm_thumb=lambda function: _assemble(board, function),
            kbd_intr=lambda code: None,
        ),
        "gc": SimpleNamespace(
            collect=lambda: None, mem_free=lambda: board.heap_bytes - board.memory.used()
        ),
        "os": SimpleNamespace(
            stat=lambda path: os.stat(board.path(path)),
            rename=lambda old, new: os.replace(board.path(old), board.path(new)),
            remove=lambda path: os.remove(board.path(path)),
            listdir=lambda path="/": os.listdir(
                path if Path(path).is_relative_to(FIRMWARE) else board.path(path)
            ),
        ),
        "sys": SimpleNamespace(
            platform="rp2",
            implementation=SimpleNamespace(
                name="micropython", version=(1, 25, 0, ""), _machine=board.machine
            ),
            modules=board.modules,
            stdout=sys.stdout,
            exit=sys.exit,
        ),
    }


def builtin_names(board: Board) -> dict[str, Any]:
    names: dict[str, Any] = dict(vars(builtins), ptr8=object, ptr16=object, ptr32=object)

    def open_file(path: str, mode: str = "r", **options: Any) -> Any:
        return open((board.source if mode in ("r", "rb") else board.path)(path), mode, **options)

    names.update(open=open_file, const=lambda value: value)
    return names


def _machine(board: Board) -> Any:
    chip = board.chip

    class Words:
        def __getitem__(self, address: int) -> int:
            return chip.read(address)

        def __setitem__(self, address: int, value: int) -> None:
            chip.write(address, value)

    class Pin:
        IN, OUT, PULL_UP, PULL_DOWN = 0, 1, 1, 2

        def __init__(self, gpio: Any, mode: int = -1, pull: int = -1, *, value: int = 0) -> None:
            self._gpio = gpio = 25 if gpio == "LED" else gpio
            if mode == Pin.OUT:
                self.value(value)
                chip.write(_SIO_ENABLE, 1 << gpio)
                chip.write(_GPIO_CONTROL + 8 * gpio, 5)

        def value(self, level: int | None = None) -> int:
            if level is not None:
                chip.write(_SIO_SET if level else _SIO_CLEAR, 1 << self._gpio)
            return chip.levels() >> self._gpio & 1

        def on(self) -> None:
            self.value(1)

        def off(self) -> None:
            self.value(0)

        def toggle(self) -> None:
            self.value(1 - self.value())

    def bitstream(pin: Pin, encoding: int, timing: tuple[int, ...], data: bytes) -> None:
        for byte in data:
            for bit in range(7, -1, -1):
                for level, wait in zip((1, 0), timing[2 * (byte >> bit & 1) :], strict=False):
                    pin.value(level)
                    chip.idle(wait)

    def freq(hz: int | None = None) -> int:
        chip.clock_hz = hz or chip.clock_hz
        return chip.clock_hz

    return SimpleNamespace(
        mem32=Words(), Pin=Pin, freq=freq, bitstream=bitstream, idle=lambda: board.sleep_ns(1e6)
    )


def _rp2(board: Board) -> Any:
    """Only the claims: the firmware programs the registers itself."""
    claims = board.claims

    class DMA:
        def __init__(self) -> None:
            free = sorted(set(range(12)) - claims.channels)
            if not free:
                raise OSError(errno.EBUSY, "EBUSY")
            self.channel = free[0]
            claims.channels.add(self.channel)

        def close(self) -> None:
            claims.channels.discard(self.channel)

    class PIO:
        def __init__(self, block: int) -> None:
            self._block, self._used = block, claims.instructions[block]

        def add_program(self, program: list[Any]) -> None:
            length = len(program[0])
            for offset in range(32 - length, -1, -1):  # from the top, as pico-sdk does
                if self._used.isdisjoint(range(offset, offset + length)):
                    self._used.update(range(offset, offset + length))
                    program[1 + self._block] = offset
                    return
            raise OSError(errno.ENOMEM, "ENOMEM")

        def remove_program(self, program: list[Any]) -> None:
            offset = program[1 + self._block]
            self._used.difference_update(range(offset, offset + len(program[0])))

    def state_machine(number: int) -> None:
        if number in claims.foreign_machines:
            raise ValueError("StateMachine claimed by external resource")

    return SimpleNamespace(DMA=DMA, PIO=PIO, StateMachine=state_machine)


def _assemble(board: Board, function: FunctionType) -> Callable[..., int]:
    """@micropython.asm_thumb, for the one directive of the firmware's trampoline."""
    code = array("H", [0xB5F2])  # push {r1, r4-r7, lr}, as MicroPython does
    directives = {"data": lambda size, *values: code.extend(values)}
    FunctionType(function.__code__, directives)(*range(function.__code__.co_argcount))
    code.append(0xBDF2)  # pop {r1, r4-r7, pc}

    def call(*words: int) -> int:
        entry = board.memory.address(code)
        with board.memory:
            result, board.thumb_cycles = board.chip.call(entry, *words)
        return result

    return call
