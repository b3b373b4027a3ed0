"""The groups of chips that share a waveform, and which of a group a capture suggests."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from lampcard.chips import catalog
from lampcard.chips.dp33xx import fields
from lampcard.chips.fm6373.chip import Fm6373
from lampcard.chips.word_registers.chip import RegisterChip

from ..errors import UserError
from ..trace import Trace
from . import commands, sampling
from .family import GCLK, PLAIN, SPWM, STRING, Signature

KEYS = (0x00AA, 0x01AA, 0x0055, 0x0155)  # before and after each register of an FM6373
SM16380_KEY = 0xF003
_LEAST_LIKENESS = 1.15  # of 2 a word; a known chip's sets for other panels reach 1.3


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


def _likeness(chip: str, words: set[int], line_clocks: int) -> tuple[int, bool]:
    """How many words go to a chip's usual registers or have its values; then, if its line fits."""
    found = catalog.find(chip)
    assert isinstance(found, Fm6373)
    usual = found.facts.registers
    known = [word for word in words if word >> 8 in usual]
    same = sum(word & 0xFF in fields.triple(usual[word >> 8]) for word in known)
    return len(known) + same, line_clocks == found.facts.line_clocks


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
        alike = "Only the SM16380SH and SM16380SA are known to take F003"
        return Signature(SPWM, "sm16380sh", f"{looks}, with F003", alike=alike)
    rows = np.searchsorted(sent.edges, sampling.rises(trace, "OE"))
    line, words = sampling.commonest(np.diff(rows)), words - set(KEYS)
    scores = {name: _likeness(name, words, line) for name in of("fm6373").chips}
    chip = max(scores, key=scores.__getitem__)
    if len(words) > 8 and scores[chip][0] < len(words) * _LEAST_LIKENESS:
        return Signature(SPWM, chip, f"{looks}, but not those of a known chip", sure=False)
    tied = [name.upper() for name in scores if name != chip and scores[name][0] == scores[chip][0]]
    alike = (
        f"What was captured fits the {' and the '.join(tied)} as well, whose other registers"
        " differ. Read the print on the chips, and give it with --chip"
    )
    looks = looks if keyed else "ROW pulses, and LE 11 after VSYNC"
    return Signature(SPWM, chip, looks, alike=alike if tied else "")


def with_commands(trace: Trace, signature: Signature) -> Signature:
    """Of the shift registers with two registers, the one whose usual values are nearest."""
    sent = commands.read(trace, active_low=sampling.idles_high(trace, "LE"))
    numbers = {11: 1, 12: 2}
    words = {
        numbers[int(sent.widths[n])]: max(w.values(), default=0) for n, w in sent.written(11, 12)
    }

    def distance(name: str) -> int:
        chip = catalog.find(name)
        assert isinstance(chip, RegisterChip)
        usual = chip.register_map.defaults
        return sum((word ^ fields.triple(usual[n])[0]).bit_count() for n, word in words.items())

    # Only a DP3246 lights with bit 6 of register 2 clear.
    names = ("fm6126a", "icn2038s") if words.get(2, 0x40) & 0x40 else ("dp3246",)
    return replace(signature, chip=min(names, key=distance))
