"""Reads a profile's text, however an editor saved it."""

from array import array

from ..ports import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

MAX_BYTES = 500_000  # holds a pixel_map table of the largest display, even as UTF-16

_SPACE = b" \t\r\n"
_WORDS = {b"true": True, b"false": False, b"null": None}
_UNUSUAL = (b"/", b"#", b"\\")
_LONG = 100  # numbers in a list
_DEEPEST = 3  # the profile, its registers, and a value for each colour


def load(path: str) -> "dict | None":
    """What a file on the board says, or None if there is no such file."""
    data = files.read(path, MAX_BYTES)
    return None if data is None else parse(data)


def parse(data: bytes) -> dict:
    """What a file's bytes say, not yet checked against any setting's rule."""
    if len(data) > MAX_BYTES:
        raise ValueError("the file has %d bytes; the limit is %d" % (len(data), MAX_BYTES))
    if not data or (0 < min(data) <= max(data) < 128 and max(map(data.find, _UNUSUAL)) < 0):
        return Reader(data, bytes.decode).document()
    from .edited_text import cleaned, decoded

    return Reader(cleaned(data), decoded).document()


class Reader:
    """JSON, in any letter case, and with a trailing comma allowed.

    MicroPython's own json takes commas and colons for spaces, so it reads 0,5 as 0, and it accepts
    a file that is cut short. This reads alike everywhere, and names the line of a fault.
    """

    def __init__(self, data: bytes, decode: "Callable[[bytes], str]") -> None:
        self.data, self.decode, self.at = data, decode, 0

    def document(self) -> dict:
        if not self.peek():
            raise ValueError("the file is empty")
        if not self.take(b"{"):
            raise self.expected("the { that begins the file")
        found = self.table(0)
        if self.peek():
            raise self.expected("nothing after the closing }")
        return found

    def peek(self) -> bytes:
        """The next character that is not a space. It is empty at the end."""
        data = self.data
        while self.at < len(data) and data[self.at] in (32, 9, 13, 10):
            self.at += 1
        return data[self.at : self.at + 1]

    def take(self, mark: bytes) -> bool:
        found = self.peek() == mark
        self.at += found
        return found

    def fault(self, text: str) -> ValueError:
        data, at = self.data, self.at
        line = max(data.count(b"\n", 0, at), data.count(b"\r", 0, at)) + 1
        return ValueError("line %d: %s" % (line, text))

    def expected(self, wanted: str) -> ValueError:
        if not self.peek():
            return self.fault("expected %s; is the file cut short?" % wanted)
        rest = self.data[self.at : self.at + 20].replace(b"\t", b" ")
        rest = rest.split(b"\n")[0].split(b"\r")[0]
        if not 32 <= min(rest) <= max(rest) < 127:
            return self.fault("not plain ASCII; curly quotes?")
        return self.fault("expected %s, not: %s" % (wanted, rest.decode()))

    def value(self, depth: int) -> object:
        if self.peek() == b'"':
            return self.text()
        if depth < _DEEPEST and self.take(b"{"):
            return self.table(depth)
        if depth < _DEEPEST and self.take(b"["):
            return self.long_table() or self.items(depth)
        return self.bare()

    def table(self, depth: int) -> dict:
        table: dict[str, object] = {}
        while self.more(b"}", table):
            if self.peek() != b'"':
                raise self.expected("a name in double quotes (decimals take a point: 0.5)")
            key = self.text()
            if key in table:
                raise self.fault("%s is given twice" % key)
            if not self.take(b":"):
                raise self.expected("a colon")
            table[key] = self.entry(key, depth + 1)
        return table

    def entry(self, key: str, depth: int) -> object:
        return self.value(depth)

    def items(self, depth: int) -> list:
        items: list[object] = []
        while self.more(b"]", items):
            items.append(self.value(depth + 1))
        return items

    def more(self, closer: bytes, so_far: "dict | list") -> bool:
        if so_far and self.peek() != closer and not self.take(b","):
            raise self.expected("a comma or " + closer.decode())
        return not self.take(closer)

    def long_table(self) -> "array[int] | None":
        """A list of many pixel numbers, read in runs. As a list, it would not fit a board's RAM."""
        data, at = self.data, self.at
        end = data.find(b"]", at)
        count = data.count(b",", at, max(end, at)) + 1
        if count < _LONG:
            return None
        table, done = array("h", bytes(2 * count)), 0
        while at <= end:
            stop = data.find(b",", min(at + 200, end), end)
            run = data[at : end if stop < 0 else stop]
            if run.strip(b"-0123456789," + _SPACE):
                return None
            try:
                numbers = list(map(int, run.decode().split(",")))
            except ValueError:
                return None
            if min(numbers) < -1 or max(numbers) > 32767:
                return None
            table[done : done + len(numbers)] = array("h", numbers)
            at, done = at + len(run) + 1, done + len(numbers)
        self.at = at
        return table

    def text(self) -> str:
        data, end = self.data, self.at + 1
        while end < len(data) and data[end] not in (34, 13, 10):  # a quote, or a line's end
            end += 1 + (data[end] == 92)  # a backslash
        if data[end : end + 1] != b'"':
            if max(data[self.at : end]) > 126 and end < len(data):
                raise self.fault("a quote is not closed; curly quotes?")
            raise self.fault(
                "a quote is not closed" + "; is the file cut short?" * (end >= len(data))
            )
        try:
            text = self.decode(data[self.at + 1 : end])
        except ValueError as error:
            raise self.fault(str(error))
        self.at = end + 1
        return text

    def bare(self) -> object:
        data, end = self.data, self.at
        while data[end : end + 1] not in b",]}" and data[end : end + 1] not in _SPACE:
            end += 1
        token = data[self.at : end].lower()
        try:
            if token in _WORDS:
                found: object = _WORDS[token]
            elif token.strip(b"+-.e0123456789") or not token.split(b"e")[0].strip(b"+-."):
                raise ValueError
            else:
                found = (int if token.lstrip(b"-").isdigit() else float)(token.decode())
        except ValueError:
            raise self.expected('a number, or text in double quotes (hex is text, as in "0x7F")')
        self.at = end
        return found
