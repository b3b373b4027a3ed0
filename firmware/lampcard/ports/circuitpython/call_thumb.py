"""Calls Thumb code from CircuitPython, which has no emitter for it.

A built-in function of one argument is two words: its type, and the address of its code
(mp_obj_fun_builtin_fixed_t in py/obj.h). So we make those two words, and write their address into
a list's slot. These layouts are private, so each is first checked against objects that we know.
"""

import struct
from array import array

from ..hardware import SRAM_BASE
from .addresses import ITEMS, address, four_arguments, ram, word_at

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

# The argument arrives in r0 and the result leaves in it, as objects: a small int n is 2 n + 1.
_INCREMENT = (0x3002, 0x4770)  # adds r0, #2; bx lr
_CALL = (
    0xB510,  # push {r4, lr}
    0x68C0,  # ldr r0, [r0, #ITEMS]
    0xC80F,  # ldm r0, {r0-r3}
    0x6804,  # ldr r4, [r0]
    0x3401,  # adds r4, #1
    0x47A0,  # blx r4
    0x0040,  # lsls r0, r0, #1
    0x3001,  # adds r0, #1
    0xBD10,  # pop {r4, pc}
)
_FLASH_BASE = 0x10000000


def make_caller() -> "tuple[Callable[..., int] | None, object]":
    """What `port.thumb_caller` returns, and the buffers that must live as long as it does."""
    probe = bytes(range(4))
    bytes_agree = word_at(word_at(id(probe) + ITEMS)) == 0x03020100
    if bytes_agree and _lists_are_as_expected() and _functions_are_as_expected():
        increment, kept = _function(_INCREMENT)
        if increment(20) == 21:
            with_array, kept = _function(_CALL)
            return four_arguments(with_array), kept
    print("lampcard: this CircuitPython cannot call the fast encoder; show() takes seconds")
    return None, None


def _lists_are_as_expected() -> bool:
    probe = [len, 20]
    slots = word_at(id(probe) + ITEMS)
    return word_at(slots) == id(len) and word_at(slots + 4) == 2 * 20 + 1


def _functions_are_as_expected() -> bool:
    """Two functions of one argument share a type that others lack, and each has its own code."""
    if type(len) is not type(callable) or type(len) in (type(divmod), type(print)):
        return False
    codes = set()
    for function in (len, callable):
        if not _FLASH_BASE <= id(function) < SRAM_BASE:
            return False
        kind, code = _two_words(id(function))
        if kind != id(type(len)) or not code & 1 or code >> 28 not in (1, 2):  # in flash or RAM
            return False
        codes.add(code)
    return len(codes) == 2


def _two_words(at: int) -> "tuple[int, ...]":
    """memorymap reaches only part of the flash, so a bytearray is pointed there for a moment."""
    window = bytearray(8)
    own = address(window)
    _store(id(window) + ITEMS, at)
    try:
        return struct.unpack("<II", window)
    finally:
        _store(id(window) + ITEMS, own)


def _function(instructions: "tuple[int, ...]") -> "tuple[Callable[..., int], object]":
    code = array("H", instructions)
    words = array("I", [id(type(len)), address(code) | 1])
    slot: list = [None]
    _store(word_at(id(slot) + ITEMS), address(words))
    return slot[0], (code, words)


def _store(at: int, value: int) -> None:
    ram[at - SRAM_BASE : at - SRAM_BASE + 4] = value.to_bytes(4, "little")
