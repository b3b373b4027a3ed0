"""A Pico with no runtime image: CPython runs the firmware's Python, the emulator all the rest.

PIO, DMA and the Thumb encoder are the shipped ones, cycle for cycle. Python itself takes no
emulated time.
"""

from __future__ import annotations

import builtins
import functools
import shutil
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, TypeVar

from lampcard.planning.layout import Layout
from lampcard.planning.plan import Plan

from ..board import fit
from ..sources import FIRMWARE, board_script
from . import imports, runtime
from .chip import Chip
from .clock import Clock, EventLoop
from .machine import Inputs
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


def pico_for(layout: Layout, plan: Plan) -> int:
    """1, or 2 for a display that fits no Pico."""
    return 1 + (fit.needed_bytes(layout, plan) > fit.room_of("micropython", "Pico").most)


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
        self.claims, self.clock, self.inputs = Claims(), Clock(self), Inputs(self)
        self._loop: EventLoop | None = None
        self.modules: dict[str, ModuleType] = {}
        self.patches: dict[str, Callable[[Any], None]] = {}  # each is given its module, once loaded
        self.patches["lampcard.display.painters"] = self._draw_in_python
        if self.rp2350_ram:
            self.patches["lampcard.ports.micropython.port"] = self._describe_emulator
        self.stand_ins = runtime.modules(self)
        self.builtins = dict(runtime.builtin_names(self), __import__=self._import)
        self.globals: dict[str, Any] = {"__name__": "__main__", "__builtins__": self.builtins}

    def _describe_emulator(self, port: Any) -> None:
        port.HARDWARE, port.SRAM_BASE = port.Hardware(False), self.chip.sram_base

    def _draw_in_python(self, painters: Any) -> None:
        """The plain twins give the same pixels as the Thumb loops, in a fraction of the time."""
        plain = self.module("lampcard.display.painter_plain").PlainPainter
        painters.best = lambda buffer, picture, pixels: plain(buffer, picture)

    @property
    def lampcard(self) -> Any:
        return self.module("lampcard")

    def path(self, name: str) -> Path:
        return self.root / name.lstrip("/")

    def places(self, name: str) -> list[Path]:
        return [folder / name.lstrip("/") for folder in (self.root, self.library) if folder]

    def source(self, name: str) -> Path:
        """The path to read a file from."""
        return self.path(name) if self.path(name).exists() else self.places(name)[-1]

    def writable(self, name: str) -> Path:
        """The path to write a file at. The library is left as it is, so its file is copied."""
        path, original = self.path(name), self.source(name)
        if original != path and original.parent.is_dir():
            path.parent.mkdir(parents=True, exist_ok=True)
            if original.is_file():
                shutil.copyfile(original, path)
        return path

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

    def close(self) -> None:
        self.clock.switch_off()
        if self._loop and not self._loop.is_running():
            self._loop.close()
        if self._scratch:
            self._scratch.cleanup()

    def module(self, name: str) -> Any:
        """A module of the firmware's, or of the user's."""
        if name not in self.modules:
            parent, _, leaf = name.rpartition(".")
            package = self.module(parent) if parent else None
            if name not in self.modules:  # importing the parent may have done it
                folders = getattr(package, "__path__", ()) if package else [FIRMWARE.parent]
                own = package or name == "lampcard"
                path = imports.find_in(folders, leaf) if own else self._find(name)
                if not path:
                    raise ImportError(f"no module named '{name}'")
                self._load(name, path)
                if package:
                    setattr(package, leaf, self.modules[name])
        return self.modules[name]

    def _find(self, name: str) -> Path | None:
        entries = self.stand_ins["sys"].path
        return imports.find(name, [place for entry in entries for place in self.places(entry)])

    def _load(self, name: str, path: Path) -> None:
        module = self.modules[name] = ModuleType(name)
        module.__package__ = name.rpartition(".")[0]
        if path.is_dir():
            vars(module).update(__package__=name, __path__=[path])
            path = path / "__init__.py"
        vars(module).update(__builtins__=self.builtins, __file__=str(path))
        try:
            if name.partition(".")[0] == "lampcard":
                exec(_compiled(path), vars(module))
            elif path.exists():
                exec(self.compile(path.read_bytes(), str(path)), vars(module))
        except BaseException:
            del self.modules[name]
            raise
        if name in self.patches:
            self.patches[name](module)

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, names: Any = (), level: int = 0
    ) -> Any:
        if level:
            if not globals.get("__package__"):
                raise ImportError("can't perform relative import")
            name = ".".join(filter(None, [globals["__package__"].rsplit(".", level - 1)[0], name]))
        name = imports.plain_name(name)
        if name == "asyncio" and name not in self.stand_ins:
            self._loop = EventLoop(self)
            self.stand_ins[name] = runtime.StandIn(**self._loop.asyncio_module())
        if name in self.stand_ins:
            for item in names or ():
                if item != "*" and not hasattr(self.stand_ins[name], item):
                    raise ImportError(f"{name}.{item} is not simulated")
            return self.stand_ins[name]
        top = name.partition(".")[0]
        if top != "lampcard" and top not in self.modules and not self._find(top):
            return builtins.__import__(name, globals, locals, names)
        module = self.module(name)
        for item in names or ():
            if item != "*" and not hasattr(module, item) and hasattr(module, "__path__"):
                self.module(f"{name}.{item}")
        return module if names else self.module(top)
