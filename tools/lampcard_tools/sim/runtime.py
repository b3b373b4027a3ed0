"""MicroPython's modules, as far as the firmware and ordinary scripts use them, over a Chip."""

from __future__ import annotations

import builtins
import errno
import os
import sys
import traceback
from array import array
from collections import namedtuple
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from types import FunctionType, SimpleNamespace
from typing import TYPE_CHECKING, Any

from ..sources import FIRMWARE
from . import framebuf, machine

if TYPE_CHECKING:
    from .board import Board

_VERSION = (1, 25, 0, "")
_FOLDER, _FILE = 0x4000, 0x8000
_Uname = namedtuple("_Uname", "sysname nodename release version machine")


class StandIn(SimpleNamespace):
    """A module of the runtime's. What it lacks is not simulated, and it says so."""

    def __getattr__(self, item: str) -> Any:
        raise AttributeError(f"{vars(self).get('__name__')}.{item} is not simulated")


def modules(board: Board) -> dict[str, Any]:
    """Fresh stand-ins, by module name."""
    contents = {
        "machine": machine.module(board) | _unusable("machine", "I2C SoftI2C SPI SoftSPI PWM UART"),
        "time": board.clock.time_module(),
        "rp2": _rp2(board),
        "uctypes": {"addressof": board.memory.address},
        "micropython": _micropython(board),
        "gc": _gc(board),
        "os": _os(board),
        "sys": _sys(board),
    }
    found = {name: StandIn(__name__=name, **content) for name, content in contents.items()}
    return found | {"framebuf": framebuf}


def _unusable(module: str, names: str) -> dict[str, Any]:
    """Classes that scripts often import, whether they use them or not."""

    def refuse(self: object, *arguments: Any, **options: Any) -> None:
        raise NotImplementedError(f"{module}.{type(self).__name__} is not simulated")

    return {name: type(name, (), {"__init__": refuse}) for name in names.split()}


def _nothing(*arguments: Any) -> None:
    pass


def _micropython(board: Board) -> dict[str, Any]:
    def schedule(function: Callable[[Any], object], argument: Any) -> None:
        board.clock.alarms[partial(function, argument)] = board.now_ns

    return {
        "const": lambda value: value,
        "native": lambda function: function,
        "viper": lambda function: function,
        "asm_thumb": partial(_assemble, board),
        "schedule": schedule,
        "kbd_intr": _nothing,
        "alloc_emergency_exception_buf": _nothing,
    }


def _gc(board: Board) -> dict[str, Any]:
    """Only buffers count: CPython's objects say nothing of a board's."""
    return {
        **dict.fromkeys(("collect", "enable", "disable"), _nothing),
        "mem_free": lambda: board.heap_bytes - board.memory.used(),
        "mem_alloc": board.memory.used,
        "threshold": lambda *amount: None if amount else -1,
    }


def _os(board: Board) -> dict[str, Any]:
    def listdir(path: str = "/") -> list[str]:
        if Path(path).is_relative_to(FIRMWARE):
            return os.listdir(path)
        folders = [folder for folder in board.places(path) if folder.exists()] or [board.path(path)]
        return sorted({name for folder in folders for name in os.listdir(folder)})

    def ilistdir(path: str = "/") -> Iterator[tuple[str, int, int, int]]:
        for name in listdir(path):
            entry = board.source(f"{path}/{name}")
            yield name, _FOLDER if entry.is_dir() else _FILE, 0, entry.stat().st_size

    return {
        "stat": lambda path: os.stat(board.source(path)),
        "rename": lambda old, new: os.replace(board.path(old), board.path(new)),
        "remove": lambda path: os.remove(board.path(path)),
        "mkdir": lambda path: os.mkdir(board.path(path)),
        "rmdir": lambda path: os.rmdir(board.path(path)),
        "listdir": listdir,
        "ilistdir": ilistdir,
        "getcwd": lambda: "/",
        "sync": _nothing,
        "urandom": os.urandom,
        "uname": lambda: _Uname("rp2", "rp2", "1.25.0", "v1.25.0", board.machine),
    }


def _sys(board: Board) -> dict[str, Any]:
    def print_exception(error: BaseException, file: Any = None) -> None:
        traceback.print_exception(error, file=file or sys.stdout)

    return {
        "platform": "rp2",
        "implementation": SimpleNamespace(
            name="micropython", version=_VERSION, _machine=board.machine
        ),
        "version": "3.4.0; MicroPython v1.25.0",
        "version_info": (3, 4, 0),
        "byteorder": "little",
        "maxsize": (1 << 31) - 1,
        "argv": [],
        "path": ["", "/lib"],
        "modules": board.modules,
        "stdout": sys.stdout,
        "stderr": sys.stderr,
        "exit": sys.exit,
        "print_exception": print_exception,
    }


class _Pointer:
    """Viper's ptr8(buffer) and its relatives. A store keeps the low bits."""

    def __init__(self, kind: str, buffer: Any) -> None:
        if isinstance(buffer, int):
            raise NotImplementedError("a viper pointer to an address is not simulated")
        data: Any = (buffer.items if isinstance(buffer, _Pointer) else memoryview(buffer)).cast("B")
        size = array(kind).itemsize
        self.items: Any = data[: len(data) // size * size].cast(kind)
        self._mask = (1 << 8 * size) - 1

    def __getitem__(self, index: int) -> int:
        return self.items[index]

    def __setitem__(self, index: int, value: int) -> None:
        self.items[index] = value & self._mask


class _MemoryView(type):
    """Makes `memoryview` take a FrameBuffer. Before Python 3.12 it does not call `__buffer__`."""

    def __call__(cls, source: Any) -> memoryview:
        framed = isinstance(source, framebuf.FrameBuffer)
        return source.__buffer__(0) if framed else memoryview(source)

    def __instancecheck__(cls, instance: object) -> bool:
        return isinstance(instance, memoryview)


def builtin_names(board: Board) -> dict[str, Any]:
    def open_file(path: str, mode: str = "r", **options: Any) -> Any:
        if "b" not in mode:
            options.setdefault("encoding", "utf-8")
        if mode in ("r", "rb", "rt"):
            return open(board.source(path), mode, **options)
        return open(board.writable(path), mode, **options)

    return vars(builtins) | {
        "open": open_file,
        "memoryview": _MemoryView("memoryview", (), {}),
        "const": lambda value: value,
        "uint": lambda value: value & 0xFFFFFFFF,
        "ptr8": partial(_Pointer, "B"),
        "ptr16": partial(_Pointer, "H"),
        "ptr32": partial(_Pointer, "I"),
    }


def _rp2(board: Board) -> dict[str, Any]:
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

    def state_machine(number: int, *program: Any, **options: Any) -> None:
        if program or options:
            raise NotImplementedError("a script's own PIO programs are not simulated")
        if number in claims.foreign_machines:
            raise ValueError("StateMachine claimed by external resource")

    return {"DMA": DMA, "PIO": PIO, "StateMachine": state_machine, "bootsel_button": lambda: 0}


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
