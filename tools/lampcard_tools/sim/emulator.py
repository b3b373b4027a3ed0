"""An RP2040 or RP2350 that runs a runtime image, on rp2350js in a Node process of its own."""

from __future__ import annotations

import contextlib
import json
import os
import struct
import subprocess
import tempfile
import threading
import weakref
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

import numpy as np

from ..trace import Trace
from . import images, nodejs

_LENGTHS = struct.Struct("<II")
_SLICE_NS = 5e6


class EmulatorError(Exception):
    """Node has ended, or the emulator cannot give what was asked."""


@dataclass
class _State:
    """What node/main.js reports after every request."""

    now_ns: float = 0
    clock_hz: int = 0
    cpu_cycles: int = 0
    levels: int = 0
    driven: int = 0
    full_at_ns: float | None = None
    pio_running: bool = False
    busy_channels: list[int] = field(default_factory=list)
    ports: list[tuple[str, int]] = field(default_factory=list)


def _end(process: subprocess.Popen[bytes], complaints: IO[bytes]) -> None:
    process.kill()
    with contextlib.suppress(OSError), complaints, process:
        pass


class Emulator:
    """Time passes only in `run` and `idle`. Node ends with `close`, or when this is dropped."""

    def __init__(self, image: Path) -> None:
        node, modules = nodejs.find()
        self.board = images.board_of(image)
        self._complaints = tempfile.TemporaryFile()
        self._process = subprocess.Popen(
            [node, str(nodejs.SCRIPTS / "main.js"), self.board.core, str(image)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._complaints,
            env=os.environ | {"NODE_PATH": str(modules)},
        )
        self.close = weakref.finalize(self, _end, self._process, self._complaints)
        self._lock = threading.Lock()
        self._state = _State()
        self._received: defaultdict[int, bytearray] = defaultdict(bytearray)

    def _ask(self, *request: object, data: bytes = b"") -> bytes:
        if not self.close.alive:
            raise EmulatorError("the emulator has been closed")
        requests, replies = self._process.stdin, self._process.stdout
        assert requests and replies
        text = json.dumps(request).encode()
        with self._lock:
            try:
                requests.write(_LENGTHS.pack(len(text), len(data)) + text + data)
                requests.flush()
                text_bytes, data_bytes = _LENGTHS.unpack(replies.read(_LENGTHS.size))
                self._state = _State(**json.loads(replies.read(text_bytes)))
                data = replies.read(data_bytes)
                if len(data) < data_bytes:
                    raise EOFError
            except (OSError, EOFError, ValueError, struct.error):
                raise self._death() from None
            for port, (received, _) in enumerate(self._state.ports):
                self._received[port] += bytes.fromhex(received)
        return data

    def _death(self) -> EmulatorError:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(5)
        self._complaints.seek(0)
        return EmulatorError(
            f"the emulator's Node process ended with status {self._process.returncode},"
            f" {self.now_ns / 1e9:.3f} s after power-up\n"
            + self._complaints.read()[-2000:].decode(errors="replace")
        )

    @property
    def now_ns(self) -> float:
        return self._state.now_ns

    @property
    def clock_hz(self) -> int:
        return self._state.clock_hz

    @property
    def cpu_cycles(self) -> int:
        """Those in which core 0 was awake."""
        return self._state.cpu_cycles

    @property
    def driven(self) -> int:
        """A bit for every pin that has ever been an output."""
        return self._state.driven

    @property
    def recorded_until_ns(self) -> float:
        """Now, unless the record of the pins is full. It holds a second of a DP33xx panel."""
        full_at = self._state.full_at_ns
        return self.now_ns if full_at is None else full_at - 1

    def pio_running(self) -> bool:
        return self._state.pio_running

    def busy_channels(self) -> list[int]:
        return self._state.busy_channels

    def levels(self) -> int:
        """The level of every pin now. A pin that is not an output reads low."""
        return self._state.levels

    def trace(self, signals: Mapping[str, int], until_ns: float | None = None) -> Trace:
        """What these pins have done since the last `forget`. ``signals`` gives their GPIOs."""
        end = self.now_ns if until_ns is None else min(until_ns, self.now_ns)
        if end > self.recorded_until_ns:
            raise EmulatorError(
                f"the record of the pins has been full since {self.recorded_until_ns / 1e9:.3f} s:"
                " call forget() nearer to what you want to see"
            )
        data = self._ask("trace", sum(1 << gpio for gpio in set(signals.values())), end)
        count = len(data) // 12
        times = np.frombuffer(data, np.float64, count)
        return Trace(times, np.frombuffer(data, np.uint32, count, 8 * count), dict(signals), end)

    def forget(self, before_ns: float | None = None) -> None:
        """Drop the recording so far, or up to a time."""
        self._ask("forget", self.now_ns if before_ns is None else before_ns)

    def read_flash(self, offset: int, size: int) -> bytes:
        return self._ask("read_flash", offset, offset + size)

    def write_flash(self, offset: int, data: bytes) -> None:
        self._ask("write_flash", offset, data=data)

    def plug(self, plugged: bool) -> None:
        """Pull the USB cable of a board that has its own power, or put it back."""
        self._ask("plug", plugged)

    def idle(self, nanoseconds: float) -> None:
        """Let time pass with the CPU doing nothing."""
        self._ask("idle", nanoseconds)

    def run(self, nanoseconds: float, done: Callable[[], object] = lambda: False) -> bool:
        """Run until ``done``. False if time ran out.

        It is asked when USB has news, when PIO starts or stops, and every 5 ms.
        """
        end = self.now_ns + nanoseconds
        while not done():
            if end - self.now_ns < 1:
                return False
            self._ask("run", min(end - self.now_ns, _SLICE_NS))
        return True


class UsbSerial:
    """The host's end of a USB serial port. Port 0 is the console, and opens by itself."""

    def __init__(self, chip: Emulator, port: int = 0) -> None:
        self._chip, self._port = chip, port
        self.received = chip._received[port]

    @property
    def connected(self) -> bool:
        return self._port < len(self._chip._state.ports)

    @property
    def unsent(self) -> int:
        return self._chip._state.ports[self._port][1] if self.connected else 0

    def open(self) -> None:
        """Raise DTR, as a program does that opens the port."""
        self._request("open")

    def close(self) -> None:
        self._request("close")

    def write(self, data: bytes) -> None:
        """It leaves in packets of 64 bytes, 19 a millisecond at most, as the board takes them."""
        if data:
            self._request("send", bytes(data))

    def _request(self, name: str, data: bytes = b"") -> None:
        if not self.connected:
            raise EmulatorError(f"the board has no USB serial port {self._port}")
        self._chip._ask(name, self._port, data=data)
