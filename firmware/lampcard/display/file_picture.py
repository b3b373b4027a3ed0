"""A picture in flash, read a row at a time: a binary PPM file, as `lampcard picture` writes."""

from ..config.errors import bad
from ..ports.file_reader import reader

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from io import BufferedReader

MOST_SIDE = 4096
_LONGEST_HEADER = 400


def draw(
    path: str, first: int, end: int, row: "Callable[[bytearray, int, int], None]"
) -> "tuple[int, int]":
    """Give ``row`` the RGB888 pixels, the number and the width of rows ``first`` up to ``end``.

    Returns the picture's size.
    """
    with reader("path", path) as file:
        words = _header(file)
        if not (len(words) == 4 and words[0] == b"P6" and words[3] == b"255"):
            raise bad("path", path, "convert it with lampcard picture")
        width, height = (int(word) if word.isdigit() else 0 for word in words[1:3])
        if not (0 < width <= MOST_SIDE and 0 < height <= MOST_SIDE):
            raise bad("path", path, "its sides must be from 1 to %d pixels" % MOST_SIDE)
        start = file.tell()
        if file.seek(0, 2) < start + 3 * width * height:
            raise bad("path", path, "the file is cut short; copy it again")
        pixels, first = bytearray(3 * width), min(max(first, 0), height)
        file.seek(start + first * len(pixels))
        for number in range(first, min(end, height)):
            file.readinto(pixels)
            row(pixels, number, width)
    return width, height


def _header(file: "BufferedReader") -> "list[bytes]":
    """Four words, among which comments may stand. The pixels follow one space or line end."""
    words: list[bytes] = []
    word, comment = b"", False
    for _ in range(_LONGEST_HEADER):
        letter = file.read(1)
        comment = letter == b"#" or comment and letter not in b"\r\n"
        if not comment and letter not in b" \t\r\n":
            word += letter
        elif word:
            words.append(word)
            word = b""
            if len(words) == 4:
                break
    return words
