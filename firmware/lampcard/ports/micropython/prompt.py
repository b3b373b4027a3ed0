"""Does a job while MicroPython waits at its prompt.

Whenever the REPL finds no key, it asks os.dupterm's stream for one, and this stream takes a step of
the job instead. Unlike a timer's callback, a step therefore never runs in the middle of the user's
own calls to the display.
"""

import io
import os
import select
import sys

import machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    Step = Callable[[int], bool]

_SOON_HZ, _IDLE_HZ = 10_000, 10

_dupterm: "Callable[[object], object]" = os.dupterm  # type: ignore[attr-defined]


class Prompt(io.IOBase):
    """The job is the guest's if there is one, or else the host's. One that fails is ended."""

    def __init__(self) -> None:
        self.host: Step | None = None
        self._guest: Step | None = None
        self.busy = False  # whether a step is keeping the REPL waiting
        self._keys: Any = select.poll()
        self._keys.register(sys.stdin, select.POLLIN)
        self._alarm = machine.Timer()

    def start(self, step: "Step", guest: bool) -> None:
        other = _dupterm(self)
        if other and other is not self:
            _dupterm(other)
            raise OSError("other code, such as WebREPL, is using os.dupterm")
        if guest:
            self._guest = step
        else:
            self.host = step

    def dismiss(self) -> None:
        self._guest = None

    def key_waits(self) -> bool:
        """This also runs USB's callbacks, which MicroPython may hold back during a step."""
        waits = False
        for _ in self._keys.ipoll(0):
            waits = True
        return waits

    def readinto(self, key: bytearray) -> "int | None":
        step = self._guest or self.host
        if not step:
            _dupterm(None)
            return None
        more = self.busy = True
        try:
            more = step(0)
        except KeyboardInterrupt:  # it is meant for a script that has called input()
            key[0] = 3
            return 1
        except Exception as error:
            if step is self.host:
                self.host = None
            self._guest = None
            if not isinstance(error, EOFError):
                print("lampcard: the stream has stopped:", repr(error))
        finally:
            self.busy = False
        # The REPL now sleeps until the next interrupt.
        self._alarm.init(
            mode=machine.Timer.ONE_SHOT, freq=_SOON_HZ if more else _IDLE_HZ, callback=id
        )
        return None

    def write(self, text: bytes) -> int:
        return len(text)

    def ioctl(self, request: int, argument: int) -> int:
        return 0
