"""XML from strangers: no DTD, no entities, and limits on its size and shape."""

from __future__ import annotations

import codecs
import re
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import XMLParser

from .errors import UserError

MAX_DEPTH = 32
MAX_ELEMENTS = 100_000
_MAX_ATTRIBUTES = 100_000


class _LimitedTree(TreeBuilder):
    """Drops namespaces from tags, and stops at the first element past a limit."""

    depth = count = 0

    def start(self, tag: str, attributes: dict[str, str], /) -> Element:
        self.depth, self.count = self.depth + 1, self.count + 1
        if self.depth > MAX_DEPTH:
            raise UserError(f"its XML is nested over {MAX_DEPTH} deep, the limit")
        if self.count > MAX_ELEMENTS:
            raise UserError(f"its XML has over {MAX_ELEMENTS:,} elements, the limit")
        return super().start(tag.rpartition("}")[2], attributes)

    def end(self, tag: str, /) -> Element:
        self.depth -= 1
        return super().end(tag.rpartition("}")[2])


def text_of(data: bytes) -> str:
    """The bytes decide the encoding, since editors change it and leave the declaration."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    else:
        encoding = "utf-8"
    return data.decode(encoding, "replace").lstrip("\ufeff").strip(" \t\r\n\0\x1a")


def parse(data: bytes) -> Element:
    text = re.sub(r"\A<\?xml[^>]{0,200}>", "", text_of(data))
    # The parser gathers all of a tag's attributes before the tree can refuse them.
    if len(re.findall(r"=\s{0,9}[\"']", text)) > _MAX_ATTRIBUTES:
        raise UserError(f"its XML has over {_MAX_ATTRIBUTES:,} attributes, the limit")
    parser = XMLParser(target=_LimitedTree(), forbid_dtd=True)
    try:
        parser.feed(text)
        return parser.close()
    except DefusedXmlException:
        raise UserError("its XML declares a DTD or entities, which are not read") from None
    except (ParseError, ValueError) as error:
        raise UserError(f"its XML is damaged or cut short ({error})") from None
