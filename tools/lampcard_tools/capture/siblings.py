"""The groups of chips that share a waveform, and which of a group a capture suggests."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from lampcard.chips import catalog
from lampcard.chips.dp33xx import fields
from lampcard.chips.dp33xx.chip import Dp33xx

from ..errors import UserError
from ..trace import Trace
from . import commands
from .family import GCLK, PLAIN, SPWM, STRING, Signature

KEYS = (0x00AA, 0x01AA, 0x0055, 0x0155)  # before and after each register of an FM6373
SM16380_KEY = 0xF003


@dataclass(frozen=True)
class Group:
    kind: str
    chips: tuple[str, ...]
    alike: str

    @property
    def first(self) -> str:
        return self.chips[0]


GROUPS = (
    Group(
        SPWM,
        ("dp3364s", "dp3252", "dp3264s", "dp3265s"),
        "The DP3364S, DP3252, DP3264S and DP3265S share one waveform; --chip names another",
    ),
    Group(
        SPWM,
        ("fm6373", "icnd1065l", "sm16380sh", "icnd2055"),
        "The FM6373, ICND1065L, SM16380SH and ICND2055 differ mainly in their registers, and this"
        " one's are nearest; --chip names another",
    ),
    Group(GCLK, ("icn2053",), "The ICND2153 and the FM6353 take the same waveform"),
    Group(GCLK, ("fm6363",), "No other chip is known to take this count of GCLK pulses"),
    Group(
        PLAIN,
        ("cyt5024", "fm6126a", "icn2038s", "fm6127", "dp3246"),
        "Shift-register drivers differ only in the latch and in writes at power-up, which a capture"
        " may miss; --chip names another",
    ),
    Group(STRING, ("sm16705pd",), "Other chips take 80 bits, or twice 40, with this timing too"),
)


def of(chip: str) -> Group:
    for group in GROUPS:
        if chip in group.chips:
            return group
    raise UserError(f"captures of a {chip} cannot be decoded")


def _likeness(chip: str, words: set[int]) -> int:
    """How many of these words go to a chip's usual registers, and have its usual values."""
    found = catalog.find(chip) if chip in catalog.names() else None
    usual = found.facts.registers if isinstance(found, Dp33xx) else {}
    known = [word for word in words if word >> 8 in usual]
    same = sum(word & 0xFF in fields.triple(usual[word >> 8]) for word in known)
    # One register shows little, as every panel has values of its own.
    return len(known) + same * (len(words) > 8)


def spwm(trace: Trace, signature: Signature, double: bool) -> Signature:
    """The FM6373's kind wraps each register in key words, and most send LE 11 after VSYNC."""
    sent = commands.read(trace)
    words = set(sent.words(sent.at(5)[:4096]).ravel().tolist()) - {0}
    widths = sent.widths
    elevens = np.count_nonzero((widths[:-2] == 3) & (widths[1:-1] == 11) & (widths[2:] == 14))
    keyed = len(words & set(KEYS)) >= 2
    if double or not (keyed or elevens and not words):
        # Without a register, only --chip can tell the two kinds apart.
        return replace(signature, chip="dp3364s", yields=not words)
    looks = "ROW pulses, and registers between the key words 00AA, 01AA and 0055, 0155"
    if SM16380_KEY in words and not elevens:
        return Signature(SPWM, "sm16380sh", f"{looks}, with F003")
    chip = max(of("fm6373").chips, key=lambda name: _likeness(name, words - set(KEYS)))
    return Signature(SPWM, chip, looks if keyed else "ROW pulses, and LE 11 after VSYNC")
