"""A second USB serial port, made with machine.USBDevice, as an `interfaces.SecondPort`.

The USB interrupt copies packets straight into one buffer while the other is read. The callbacks
only take notes: Ctrl-C lands on a branch, and one that landed in a callback would be lost.
"""

import struct
import time

import machine
import micropython

from .prompt import Prompt

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..viper_types import ptr8, ptr32, uint

_PACKET, _TRANSFER = 64, 6144  # a transfer lasts about as long as a large display's show()
_SILENCE_MS = 350
_REPL_WAITS_MS = 200  # for a frame to end
_IN = 0x80
_SETUP, _TYPE_BITS, _CLASS = 1, 0x60, 0x20
_SET_CODING, _GET_CODING, _SET_LINES = 0x20, 0x21, 0x22  # CDC PSTN 1.2, 6.3
_SET_SIE_CTRL, _PULL_UP = 0x5011204C, 1 << 16

_open: "list[SecondPort]" = []


def second_port() -> "SecondPort":
    """Turn the port on, unless it is. The board leaves the bus for a moment."""
    global RESIDENT
    if not _open:
        _open.append(SecondPort())
        RESIDENT = True  # type: ignore[name-defined]
    return _open[0]


# A transfer ends only at a short packet or when it is full, and hosts send no empty packet after a
# frame that fills its last. So the end of each packet's place is marked, to see how far it has got.
@micropython.viper
def _mark(buffer: ptr8, at: int) -> int:
    while at > 0:
        buffer[at - 4] = 0x9E
        buffer[at - 3] = 0x37
        buffer[at - 2] = 0xF1
        buffer[at - 1] = 0x5B
        at -= 64
    return 0


@micropython.viper
def _overwritten(buffer: ptr8, at: int) -> int:
    while at > 0:
        if buffer[at - 4] != 0x9E or buffer[at - 3] != 0x37:
            break
        if buffer[at - 2] != 0xF1 or buffer[at - 1] != 0x5B:
            break
        at -= 64
    return at


@micropython.viper
def _copy(target: ptr8, to: int, source: ptr8, at: int, count: int) -> int:
    """Four times as fast as by bytes. The core can only load and store words that are aligned."""
    to += int(target)
    at += int(source)
    end = to + count
    while to < end:
        if to & 3 == 0 and end - to >= 8:
            right = (at & 3) << 3
            words = ptr32(at & -4)
            word = uint(words[0])
            at += end - to - 4 & -4
            last = end - 8
            while to <= last:
                words = ptr32(int(words) + 4)
                following = uint(words[0])
                ptr32(to)[0] = word >> uint(right) | following << uint(31 - right) << uint(1)
                word = following
                to += 4
        ptr8(to)[0] = ptr8(at)[0]
        to += 1
        at += 1
    return 0


def _with_port(configuration: bytes, interface: int, endpoint: int, name: int) -> bytearray:
    """A configuration descriptor with one more CDC ACM function, which needs no driver."""
    data, notices = interface + 1, endpoint + 1
    whole = bytearray(configuration)
    for descriptor in (
        (11, interface, 2, 2, 2, 0, 0),  # the two interfaces belong together
        (4, interface, 0, 1, 2, 2, 0, name),  # control, with no AT commands
        (0x24, 0, 0x20, 1),  # CDC 1.2
        (0x24, 1, 0, data),  # no call management
        (0x24, 2, 2),  # takes a baud rate and DTR
        (0x24, 6, interface, data),
        (5, _IN | notices, 3, 8, 0, 16),  # required, and never used
        (4, data, 0, 2, 10, 0, 0, 0),
        (5, endpoint, 2, _PACKET, 0, 0),
        (5, _IN | endpoint, 2, _PACKET, 0, 0),
    ):
        whole += bytes((len(descriptor) + 1,) + descriptor)
    struct.pack_into("<HB", whole, 2, len(whole), data + 1)
    return whole


class SecondPort:
    def __init__(self) -> None:
        if not hasattr(machine, "USBDevice"):
            raise OSError("this build of MicroPython cannot make a second USB port")
        self._usb = usb = machine.USBDevice()
        if usb.active():
            raise OSError("other code is using machine.USBDevice")
        self._prompt = Prompt()
        self._one, self._coding = bytearray(1), bytearray(struct.pack("<I3B", 115200, 0, 0, 8))
        try:
            self._filling, self._spare = bytearray(_TRANSFER), bytearray(_TRANSFER)
        except MemoryError:  # slower, since USB then waits during show()
            self._filling, self._spare = bytearray(_TRANSFER // 4), bytearray(_TRANSFER // 4)
        self._front, self._at, self._end = self._filling, 0, 0  # what is being read
        self._counts = [0, 0]  # of the last transfer from and to the host; -1 while it is going on
        self._configured = self._connected = False
        self._key_since = -1
        usb.builtin_driver = repl = usb.BUILTIN_DEFAULT
        self._endpoint = repl.ep_max
        usb.config(
            repl.desc_dev,
            _with_port(repl.desc_cfg, repl.itf_max, repl.ep_max, repl.str_max),
            {repl.str_max: "lampcard pixels"},
            open_itf_cb=self._on_configured,
            reset_cb=self._on_reset,
            control_xfer_cb=self._on_request,
            xfer_cb=self._on_transfer,
        )
        usb.active(True)

    def __enter__(self) -> "SecondPort":
        return self

    def __exit__(self, *exception: object) -> None:
        pass

    def second(self) -> "SecondPort":
        return self

    def play(self, step: "Callable[[int], bool]", guest: bool) -> bool:
        self._prompt.start(step, guest)
        return True

    def close(self) -> None:
        """Go back to one port, unless a stream needs this one. The board leaves the bus again."""
        self._prompt.dismiss()
        if self._prompt.host:
            return
        usb, repl = self._usb, self._usb.BUILTIN_DEFAULT
        try:
            _open.clear()
            usb.active(False)
            self._prompt.key_waits()
            usb.config(repl.desc_dev, repl.desc_cfg, None)
        finally:
            # active(True) would do, but then the next soft reset would drop the port once more.
            machine.mem32[_SET_SIE_CTRL] = _PULL_UP

    def write(self, data: bytes) -> None:
        """Up to 63 bytes. They are dropped if the host has not taken the last."""
        self._prompt.key_waits()
        if self._counts[1] >= 0:
            self._submit(_IN, data)

    def waiting(self) -> int:
        if self._front is not self._filling and self._at == self._end:
            self._front, self._at, self._end = self._filling, 0, 0
        arrived = _overwritten(self._filling, len(self._filling))
        # This runs the callbacks, and so tells if that was a short packet which reached its mark.
        if not self._prompt.key_waits():
            self._key_since = -1
        elif self._key_since < 0:
            self._key_since = _now()
        if self._front is self._filling:
            count = self._counts[0]
            if count < 0:
                self._end = arrived
            else:
                _mark(self._spare, len(self._spare))
                self._end, self._counts[0] = max(count, self._at), 0
                self._filling, self._spare = self._spare, self._filling
                self._submit(0, self._filling)
        return self._end - self._at

    def byte(self, milliseconds: int) -> int:
        if self._at == self._end and not self._wait(milliseconds):
            return -1
        self._at += 1
        return self._front[self._at - 1]

    def read(self, buffer: "bytearray | memoryview", count: int) -> int:
        return self.read_to(buffer, 0, count)

    def read_to(self, buffer: "bytearray | memoryview", at: int, count: int) -> int:
        left = count
        while left and self._wait(_SILENCE_MS):
            left -= self._take(buffer, at + count - left, left)
        return count - left

    def _take(self, buffer: "bytearray | memoryview", at: int, count: int) -> int:
        count = min(count, self._end - self._at)
        _copy(buffer, at, self._front, self._at, count)
        self._at += count
        return count

    def _wait(self, milliseconds: int) -> bool:
        """For bytes. A sender that trickles them does not keep the REPL waiting."""
        start = _now()
        while not self.waiting():
            if _since(start) >= milliseconds:
                return False
            if self._prompt.busy and self._key_since >= 0:
                if _since(self._key_since) >= _REPL_WAITS_MS:
                    return False
            machine.idle()
        return True

    def _submit(self, direction: int, buffer: "bytes | bytearray") -> None:
        if self._configured:
            self._counts[direction >> 7] = -1
            if not self._usb.submit_xfer(direction | self._endpoint, buffer):
                self._counts[direction >> 7] = 0

    def _on_configured(self, descriptor: memoryview) -> None:
        self._configured = True

    def _on_reset(self) -> None:
        self._configured = False
        self._counts[0] = self._counts[1] = 0

    def _on_transfer(self, endpoint: int, result: int, count: int) -> None:
        self._counts[endpoint >> 7] = count

    def _on_request(self, stage: int, request: memoryview) -> "bool | bytearray":
        if stage != _SETUP:
            return True
        if request[0] & _TYPE_BITS != _CLASS:
            return False
        if request[1] == _SET_LINES:
            was, self._connected = self._connected, bool(request[2] & 1)
            if was and not self._connected:
                self._prompt.dismiss()
        return self._coding if request[1] in (_SET_CODING, _GET_CODING) else True


_now: "Callable[[], int]" = time.ticks_ms  # type: ignore[attr-defined]


def _since(moment: int) -> int:
    return time.ticks_diff(_now(), moment)  # type: ignore[attr-defined]
