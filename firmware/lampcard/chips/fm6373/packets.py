"""The packets of a header with key words. Its register words have a byte a slot, packed or not."""

from array import array

from ..dp33xx.dma_program import Header
from ..dp33xx.packets import Packets
from .headers import FORMS, OPENING, UNLOCK, WORD_GAP

_WR_CFG = 5  # clocks of LE


class KeyedPackets(Packets):
    """Each packet is followed by an idle slot, and one for a word begins with one too."""

    def header(self) -> Header:
        """It makes the 16 slots of one chip's word."""
        return Header(array("I"), 0, 0, 16, 8, self._layout.frame.passes[0].lanes)

    def before(self, form: str) -> "array[int]":
        """All that goes before the slots of the register."""
        self._commands(FORMS[form][0])
        for word in UNLOCK:
            self._key(word)
        self._open_word()
        return self.words

    def after(self, form: str) -> "array[int]":
        self.low(WORD_GAP - 2)
        for word in FORMS[form][1]:
            self._key(word)
        return self.words

    def without_write(self, form: str) -> "array[int]":
        self._commands(FORMS[form][0][:-1])
        return self.pad_to(self._plan.scan.header_slots).words

    def _commands(self, commands: "tuple[tuple[int, int], ...]") -> None:
        idle = OPENING
        for width, gap in commands:
            self.low(idle)
            self._high(width)
            idle = gap - 1
        self.low(idle - 1)

    def _open_word(self) -> None:
        chain_bits = self._layout.chains[0]
        self._packet("config", chain_bits - _WR_CFG - 1, 1 + chain_bits)
        self.words.append(_WR_CFG - 1)

    def _key(self, word: int) -> None:
        self._open_word()
        slots = self.header().writing(word >> 8, (word & 255,) * 3)
        for _ in range(self._layout.chains[0] // 16):
            self.words.extend(slots)
        self.low(WORD_GAP - 2)
