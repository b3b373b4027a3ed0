"""What editors and people add to JSON: encodings, comments and escapes. Plain files skip this."""

_MARKS = (b"\xef\xbb\xbf", b"\xff\xfe\0\0", b"\0\0\xfe\xff", b"\xff\xfe", b"\xfe\xff")
_ESCAPED, _MEANT = '"\\/bfnrt', '"\\/\b\f\n\r\t'


def cleaned(data: bytes) -> bytes:
    """UTF-8 with no comments, and only plain spaces between values. Lines keep their numbers."""
    data = _narrow(data)
    kept: list[bytes] = []
    start = at = 0
    while True:
        places = [data.find(mark, at) for mark in (b'"', b"//", b"/*", b"#", b"\xa0")]
        if max(places) < 0:
            return b"".join(kept + [data[start:]]) if kept else data
        at = min(place for place in places if place >= 0)
        if at == places[0]:
            at += 1
            while data[at : at + 1] not in b'"\r\n':
                at += 1 + (data[at] == 92)
            at += 1
            continue
        if at == places[4]:  # a no-break space, in UTF-8 or in a code page
            kept.append(data[start : at - (data[at - 1 : at] == b"\xc2")] + b" ")
            end = at + 1
        else:
            end = _comment_end(data, at)
            kept.append(data[start:at] + b" " + bytes([c for c in data[at:end] if c in (10, 13)]))
        start = at = end


def has_comments(data: bytes) -> bool:
    narrow, clean = _narrow(data), cleaned(data)
    return any(narrow.count(mark) != clean.count(mark) for mark in (b"/", b"#"))


def _comment_end(data: bytes, at: int) -> int:
    if data[at : at + 2] != b"/*":
        ends = [data.find(mark, at) for mark in (b"\n", b"\r")]
        return min([end for end in ends if end >= 0] or [len(data)])
    end = data.find(b"*/", at + 2)
    if end < 0:
        line = max(data.count(b"\n", 0, at), data.count(b"\r", 0, at)) + 1
        raise ValueError("line %d: a comment is not closed with */" % line)
    return end + 2


def _narrow(data: bytes) -> bytes:
    """Without a byte-order mark, and in UTF-8 if it was in UTF-16 or UTF-32."""
    head = data[:4]
    for mark in _MARKS:
        if head.startswith(mark):
            data, head = data[len(mark) :], mark.replace(b"\xfe", b"\0")
            break
    narrow = data.replace(b"\0", b"")
    if b"\0" not in head[:2]:
        return narrow
    size = 4 if head.count(b"\0") == 3 else 2
    order = "little" if head[0] else "big"
    lows = range(0 if head[0] else size - 1, len(data), size)
    if not narrow or (max(narrow) < 128 and sum(data) == sum(data[at] for at in lows)):
        return narrow  # ASCII, as a long table is: the board has no room to decode that
    units = range(0, len(data) - size + 1, size)
    codes = (int.from_bytes(data[at : at + size], order) for at in units)  # type: ignore[arg-type]
    return joined([code for code in codes if code]).encode()


def joined(codes: "list[int]") -> str:
    """An emoji is two codes in UTF-16 and in JSON's escapes."""
    letters, high = [], 0
    for code in codes:
        if 0xD800 <= code < 0xDC00:
            high = code - 0xD800
        else:
            code = 0x2400 + (high << 10) + code if 0xDC00 <= code < 0xE000 else code
            letters.append(chr(code if code < 0x110000 else 0xFFFD))
    return "".join(letters)


def unescaped(text: str) -> str:
    """What stands between two quotes."""
    codes, at = [], 0
    while at < len(text):
        letter, after, digits = text[at], text[at + 1 : at + 2], text[at + 2 : at + 6].lower()
        if letter != "\\":
            code, length = ord(letter), 1
        elif after and after in _ESCAPED:
            code, length = ord(_MEANT[_ESCAPED.index(after)]), 2
        elif after in "uU" and len(digits) == 4 and not digits.strip("0123456789abcdef"):
            code, length = int(digits, 16), 6
        else:
            raise ValueError("a backslash must be written twice")
        codes.append(code)
        at += length
    return joined(codes)


def decoded(raw: bytes) -> str:
    """A profile's text. Only a name or a comment needs more than ASCII, so Latin-1 is a guess."""
    try:
        text = raw.decode()
    except UnicodeError:
        text = joined(list(raw))
    return unescaped(text).replace("\xa0", " ")
