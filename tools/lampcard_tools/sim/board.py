"""A Pico with no runtime image: CPython runs the firmware's Python, the emulator all the rest.

PIO, DMA and the Thumb encoder are the shipped ones, cycle for cycle. Python itself takes no
emulated time.
"""

from __future__ import annotations

import builtins
import functools
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, TypeVar

from ..sources import FIRMWARE, board_script
from . import runtime
from .chip import Chip
from .memory import Memory

_SLICE_NS = 2e6  # how often a long wait reports back
_PICO_2: dict[str, Any] = {
    "clock_hz": 150_000_000,
    "machine": "Raspberry Pi Pico2 with RP2350",
    "heap_bytes": 460_000,
    "rp2350_ram": True,
}

AnyBoard = TypeVar("AnyBoard", bound="Board")


@dataclass
class Claims:
    channels: set[int] = field(default_factory=set)
    instructions: tuple[set[int], ...] = field(default_factory=lambda: (set(), set()))
    foreign_machines: set[int] = field(default_factory=set)


@functools.cache
def _compiled(path: Path) -> CodeType:
    return compile(path.read_text(encoding="utf-8"), str(path), "exec")


class Board:
    """``lampcard`` is this board's own copy of the package; ``root`` is its file system.

    Files and modules that are not there are read from the folder ``library``.
    """

    CHIP = Chip

    def __init__(
        self,
        clock_hz: int = 125_000_000,
        *,
        root: Path | None = None,
        library: Path | None = None,
        machine: str = "Raspberry Pi Pico with RP2040",
        heap_bytes: int = 200_000,
        dma_latency: int = 0,
        rp2350_ram: bool = False,
    ) -> None:
        self.chip = self.CHIP(clock_hz, dma_latency, rp2350_ram)
        self.rp2350_ram = rp2350_ram
        self.memory = Memory(self.chip)
        self.machine, self.heap_bytes = machine, heap_bytes
        self._scratch = None if root else tempfile.TemporaryDirectory(prefix="lampcard-")
        self.root = Path(self._scratch.name) if self._scratch else Path(root or "")
        self.library = library
        self.thumb_cycles = 0  # of the last call
        self.on_wait: Callable[[], None] = lambda: None
        # A script's own waits come here, and may be cut short by adding to `skipped_ns`.
        self.sleep_ns: Callable[[float], None] = self.wait_ns
        self.skipped_ns = 0.0
        # How the user's own code is compiled.
        self.compile: Callable[[str | bytes, str], CodeType] = functools.partial(
            compile, mode="exec", dont_inherit=True
        )
        self._start()

    @classmethod
    def pico(cls: type[AnyBoard], model: int, **options: Any) -> AnyBoard:
        """A Pico for 1. For 2, a Pico 2's name, RAM and clock, around the RP2040's PIO and DMA."""
        return cls(**(_PICO_2 if model == 2 else {}) | options)

    def _start(self) -> None:
        self.claims = Claims()
        self.modules: dict[str, ModuleType] = {}
        self.patches: dict[str, Callable[[Any], None]] = {}  # each is given its module, once loaded
        if self.rp2350_ram:
            self.patches["lampcard.ports.micropython.port"] = self._describe_emulator
        self.stand_ins = runtime.modules(self)
        self.builtins = dict(runtime.builtin_names(self), __import__=self._import)
        self.globals: dict[str, Any] = {"__name__": "__main__", "__builtins__": self.builtins}

    def _describe_emulator(self, port: Any) -> None:
        port.HARDWARE, port.SRAM_BASE = port.Hardware(False), self.chip.sram_base

    @property
    def lampcard(self) -> Any:
        return self.module("lampcard")

    def path(self, name: str) -> Path:
        return self.root / name.lstrip("/")

    def source(self, name: str) -> Path:
        """The path to read a file from."""
        if self.library and not self.path(name).exists():
            return self.library / name.lstrip("/")
        return self.path(name)

    @property
    def now_ns(self) -> float:
        return self.chip.now_ns + self.skipped_ns

    def wait_ns(self, nanoseconds: float) -> None:
        """Let the hardware run."""
        while nanoseconds > 0:
            with self.memory:
                self.chip.idle(min(nanoseconds, _SLICE_NS))
            nanoseconds -= _SLICE_NS
            self.on_wait()

    def run(self, source: str | bytes, name: str = "<script>") -> None:
        """Run a script as the board would, in the REPL's globals."""
        exec(self.compile(source, name), self.globals)

    def power_up(self) -> None:
        for name in ("boot.py", "main.py"):
            self.run(board_script(name).read_text(encoding="utf-8"), name)

    def soft_reset(self) -> None:
        """As MicroPython 1.25: the machines halt, while pins and DMA are left as they are."""
        for base in (0x50200000, 0x50300000):
            self.chip.write(base, 0)
        self.wait_ns(1e5)
        self.memory = Memory(self.chip)
        self._start()

    def module(self, name: str) -> Any:
        if name not in self.modules:
            parent, _, leaf = name.rpartition(".")
            package = self.module(parent) if parent else None
            path = FIRMWARE.parent.joinpath(*name.split("."))
            module = ModuleType(name)
            module.__package__ = name if path.is_dir() else parent
            path = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
            if not path.exists():
                raise ImportError(f"no module named '{name}'")
            vars(module).update(__builtins__=self.builtins, __file__=str(path))
            if name not in self.modules:  # importing the parent may have done it
                self.modules[name] = module
                try:
                    exec(_compiled(path), vars(module))
                except BaseException:
                    del self.modules[name]
                    raise
                if name in self.patches:
                    self.patches[name](module)
                if package:
                    setattr(package, leaf, module)
        return self.modules[name]

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, names: Any = (), level: int = 0
    ) -> Any:
        if level:
            name = ".".join(filter(None, [globals["__package__"].rsplit(".", level - 1)[0], name]))
        if name in self.stand_ins:
            return self.stand_ins[name]
        if self.library and (own := self.library / f"{name}.py").is_file():
            module = self.stand_ins[name] = ModuleType(name)
            vars(module)["__builtins__"] = self.builtins
            exec(self.compile(own.read_bytes(), str(own)), vars(module))
            return module
        if name.partition(".")[0] != "lampcard":
            return builtins.__import__(name, globals, locals, names)
        module = self.module(name)
        for item in names or ():
            if item != "*" and not hasattr(module, item):
                self.module(f"{name}.{item}")
        return module if names else self.lampcard
