"""Adalight and TPM2 frames from a serial line, on which they may be mixed.

    Adalight   "Ada", pixels - 1 (two bytes, high first), their XOR with 0x55, pixels
    TPM2       0xC9, 0xDA, bytes (two bytes, high first), pixels, 0x36

HyperHDR's "Awa" and "AwA" are Adalight with check bytes after the pixels, which are passed over.

Neither protocol escapes anything. A frame that was cut off swallows the start of the next, so a
frame is held until it is judged, and a bad one is searched for the header that it swallowed.
"""

from ..ports import port
from ..ports.timer import since
from .pixels import check_open, loops

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.interfaces import SecondPort, SerialLine
    from .pixels import Pixels

ADALIGHT, _TPM2 = 6, 4  # the lengths of their headers
_TPM2_START, TPM2_END = 0xC9, 0x36
_CTRL_C = 3
_QUIET_MS = 100  # after this, the next byte is not a damaged frame's
_GREETING = b"Ada\n"  # some senders wait for it
_GREETING_EVERY = 10  # quiet spells
_PEEK_MS = 20
_PIECE = 1024  # the most that one read asks for
_LOST = 3  # this many stray bytes may be a pixel


def header_bytes(data: "bytearray | memoryview", at: int) -> int:
    return _TPM2 if data[at] == _TPM2_START else ADALIGHT


def payload_bytes(data: "bytearray | memoryview", at: int) -> int:
    """As the header at this place gives them."""
    if data[at] == _TPM2_START:
        return data[at + 2] << 8 | data[at + 3]
    return 3 * (data[at + 3] << 8 | data[at + 4]) + 3


class Receiver:
    _line: "SerialLine"

    def __init__(self, pixels: "Pixels", frames_held: int = 1) -> None:
        self._pixels = pixels
        self._held = pixels.room(max(frames_held * pixels.capacity, _PIECE) + 2 * ADALIGHT)
        # Slicing allocates and copying is slow, so the views that frames need are made here.
        view = memoryview(self._held)
        self._pieces = [view[at:] for at in range(ADALIGHT, len(view), _PIECE)]
        self._payloads = {at: view[at : at + pixels.capacity] for at in (ADALIGHT, _TPM2)}
        self._spare = bytearray(_PIECE)
        self._have = 0
        self._usual = pixels.capacity  # the length of the last good TPM2 frame
        self._dry = False  # whether silence followed what is held
        self._calm = True  # whether a 0x03 now would be Ctrl-C
        self._stray = _LOST  # bytes passed over since a good frame
        self._last = 0  # the latest byte that was read singly
        self._heard_ms = 0
        self._second: SecondPort | None = None

    def serve(self, line: "SerialLine", background: bool) -> None:
        self._line = line
        self._second = second = line.second()
        if not second:
            with line:
                print("lampcard: waiting for Adalight or TPM2 on USB; Ctrl-C stops")
                while True:
                    self._frame(self._header())
        if background and second.play(self.step, False):
            print("lampcard: Adalight and TPM2 play on the second USB port, while the REPL is idle")
            return
        print("lampcard: waiting for Adalight or TPM2 on the second USB port; Ctrl-C stops")
        while True:
            self.step(_QUIET_MS)

    def step(self, milliseconds: int) -> bool:
        """Take a frame or some stray bytes from a second port. False if none come in this time."""
        check_open(self._pixels.display)
        line, head = self._line, self._seek()
        if not head:
            if self._dry:
                self._have, self._dry = 0, False
            byte = line.byte(milliseconds)
            if byte < 0:
                if since(self._heard_ms, port.ticks_ms()) >= _GREETING_EVERY * _QUIET_MS:
                    self._have, self._heard_ms = 0, port.ticks_ms()
                    line.write(_GREETING)
                return False
            self._add(byte)
            self._fill(min(self._have + line.waiting(), ADALIGHT))
            head = self._seek()
        if head:
            self._frame(head)
        else:
            self._fill(min(self._have + line.waiting(), _PIECE))
        self._heard_ms = port.ticks_ms()
        return True

    def _seek(self) -> int:
        """Drop what is held before a header. Returns that header's length if it is whole, or 0."""
        stray = loops.find_header(self._held, 0, self._have, -1, -1)
        if stray:
            self._drop(stray)
            self._stray = min(self._stray + stray, _LOST)
        head = header_bytes(self._held, 0)
        return head if self._have >= head else 0

    def _header(self) -> int:
        """On the REPL's port: wait for a header or Ctrl-C, and return the header's length."""
        line, spells = self._line, 0
        while True:
            head = self._seek()
            if head:
                return head
            if self._dry:
                self._have, self._dry = 0, False
            byte = line.byte(_QUIET_MS)
            if byte >= 0:
                if self._calm:
                    if byte == _CTRL_C:
                        raise KeyboardInterrupt
                    self._calm = byte == 10 or byte == 13  # mpremote sends a return first
                self._add(byte)
                continue
            # Hard on a frame's heels, only the silence after it tells Ctrl-C from a pixel.
            if 0 < self._stray < _LOST and self._last == _CTRL_C:
                raise KeyboardInterrupt
            self._have, self._calm, self._stray = 0, True, _LOST
            spells = (spells + 1) % _GREETING_EVERY
            if not spells:
                line.write(_GREETING)

    def _frame(self, head: int) -> None:
        """Show the frame whose header is held, or pass over it."""
        held = self._held
        tpm2 = head == _TPM2
        length = payload_bytes(held, 0)
        kept = min(length, self._pixels.capacity)
        surplus = length - kept
        end = head + kept + (1 if tpm2 and not surplus else 0)
        self._stray, self._last = _LOST, 0

        whole = self._fill(end)
        sound = whole and not surplus and (not tpm2 or kept and held[end - 1] == TPM2_END)
        if sound and self._next_waits(end):  # then the search, which is slow, can change nothing
            inner = end
        else:
            inner = self._inner_header(1, min(end, self._have), length)
        if not tpm2 and not surplus and kept > 3 and inner == end - 3:
            # LedFx has counted pixels from 1, so its frames seem one short.
            self._accept(head, kept - 3, inner)
        elif not whole or not surplus and not sound:
            self._drop(inner if inner < min(end, self._have) else 1)
        elif inner < end and (surplus or not self._ends_at(end)):
            self._drop(inner)
        elif tpm2 and surplus:
            self._pixels.load(self._payloads[head], kept)
            self._drop(end)
            if self._skip(surplus, length) and self._fill(1) and held[0] == TPM2_END:
                self._drop(1)
                self._usual, self._stray = length, 0
                self._pixels.show()
        else:
            self._accept(head, kept, end)
            if tpm2:
                self._usual = length
            # LedFx never sends its one pixel too many.
            if surplus != 3 and not self._skip(surplus, length):
                self._stray = _LOST

    def _accept(self, head: int, length: int, end: int) -> None:
        self._pixels.load(self._payloads[head], length)
        self._drop(end)
        self._stray = 0
        self._pixels.show()

    def _inner_header(self, at: int, end: int, length: int) -> int:
        """Where a header begins among these bytes, even if it ends beyond them; else ``end``."""
        held = self._held
        while True:
            at = loops.find_header(held, at, end, length, self._usual)
            if at == end:
                return end
            stop = at + header_bytes(held, at)
            if self._peek(stop) and loops.find_header(held, at, stop, length, self._usual) == at:
                return at
            at += 1

    def _next_waits(self, end: int) -> bool:
        """Whether a header has already come after these bytes."""
        stop = end + ADALIGHT
        if self._have + self._line.waiting() < stop or not self._fill(stop):
            return False
        return loops.find_header(self._held, end, stop, -1, -1) == end

    def _ends_at(self, end: int) -> bool:
        """Whether silence or a header follows, so that a header inside was only pixels."""
        self._peek(end + ADALIGHT)
        stop = min(self._have, end + ADALIGHT)
        return loops.find_header(self._held, end, stop, -1, -1) == end

    def _skip(self, count: int, length: int) -> bool:
        """Pass over the rest of an oversized frame. False if silence or a header cuts it short."""
        while count:
            piece = min(count, _PIECE)
            self._fill(piece)
            got = min(piece, self._have)
            at = self._inner_header(0, got, length)
            self._drop(at)
            if at < piece:
                return False
            count -= piece
        return True

    def _fill(self, end: int) -> bool:
        """Hold this many bytes. False if the line falls silent first."""
        if not self._second:
            self._fill_in_pieces(end)
        elif self._have < end and not self._dry:
            self._have += self._second.read_to(self._held, self._have, end - self._have)
            self._dry = self._have < end
        return self._have >= end

    def _fill_in_pieces(self, end: int) -> None:
        line = self._line
        while self._have < end and not self._dry:
            into = (self._have - ADALIGHT) % _PIECE
            wanted = min(end - self._have, _PIECE - into)
            if into:
                got = line.read(self._spare, wanted)
                loops.copy(self._held, self._have, self._spare, 0, got)
            else:
                got = line.read(self._pieces[self._have // _PIECE], wanted)
            self._have += got
            self._dry = got < wanted

    def _peek(self, end: int) -> bool:
        """`_fill`, for a few bytes that may never come."""
        while self._have < end and not self._dry:
            byte = self._line.byte(_PEEK_MS)
            if byte < 0:
                break
            self._add(byte)
        return self._have >= end

    def _add(self, byte: int) -> None:
        self._held[self._have] = self._last = byte
        self._have += 1

    def _drop(self, count: int) -> None:
        self._have -= count
        loops.copy(self._held, 0, self._held, count, self._have)
