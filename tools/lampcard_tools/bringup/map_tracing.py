"""Builds a pixel map that has no name, by following one dot along the chain.

A spot is (along, across): along the scan lines, and across them. As soon as the dots so far
could repeat to cover the panel, that guess is shown, so few panels need the whole chain walked.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from ..options import Settings
from . import tables
from .dialog import DeadEnd, Dialog, numbers
from .mapping import looks_right
from .panel import Panel
from .tables import Table

Spot = tuple[int, int]
Chain = list[Spot | None]  # where line 0 of each output is; None is no LED

_LOST = "The dots do not add up to a pixel map. One may have been miscounted, or the scan is wrong."


class Walk:
    def __init__(self, dialog: Dialog, panel: Panel, settings: Settings) -> None:
        self._dialog, self._panel, self._settings = dialog, panel, settings
        self._sets, self._scan, self._outputs = tables.shape(settings)
        self._dots: dict[int, Spot | None] = {}  # (x, y), by output
        self._taken: set[Spot | None] = set()  # those, and the rest of each run
        self._turned = False  # whether the scan lines are vertical
        self._rows = [0]  # each line's row in its band

    def _spot(self, lane: int, line: int, place: int) -> Spot | None:
        output = (lane * self._scan + line) * self._outputs + place
        if output not in self._dots:
            text = (
                "Which column and row is the dot in, counting from 1 at the top left?"
                " (such as 12,3; or none, or several)"
            )
            show = partial(self._panel.light, self._settings, [output])
            answer = self._dialog.ask(text, self._parse, show)
            if isinstance(answer, str):
                raise DeadEnd("One output lights several dots, so the scan or row driver is wrong.")
            self._dots[output] = answer
            self._taken.add(answer)
        return self._upright(self._dots[output])

    def _upright(self, spot: Spot | None) -> Spot | None:
        """From (along, across) to (x, y), or back."""
        return (spot[1], spot[0]) if spot and self._turned else spot

    def _parse(self, typed: str) -> Spot | str | None:
        if typed in ("none", "several"):
            return None if typed == "none" else typed
        width, height = self._settings["width"], self._settings["height"]
        x, y = numbers(typed, 2)
        if not (1 <= x <= width and 1 <= y <= height):
            raise ValueError(f"Columns run from 1 to {width}, and rows from 1 to {height}.")
        if (x - 1, y - 1) in self._taken:
            raise ValueError("An earlier dot was there, so that one or this is miscounted.")
        if len(self._rows) > 1:  # from now on every dot is on line 0 of some band
            row = (x if self._turned else y) - 1
            if row % self._scan not in (self._rows[0], self._scan - 1 - self._rows[0]):
                raise ValueError("That does not fit the first dots; please count again.")
        return x - 1, y - 1

    def _size(self) -> Spot:
        width, height = self._settings["width"], self._settings["height"]
        return (height, width) if self._turned else (width, height)

    def _lit(self, line: int, place: int) -> Spot:
        spot = self._spot(0, line, place)
        if spot is None:
            raise DeadEnd(_LOST)
        return spot

    def _find_rows(self, place: int) -> None:
        """Address lines that changed places show at the powers of two."""
        if self._scan == 1:
            return
        self._turned = self._lit(0, place)[0] != self._lit(1, place)[0]
        first = self._lit(0, place)[1]
        step = self._lit(1, place)[1] - first
        sample = [n for n in (2, 4, 8, 16, 32) if n < self._scan - 1] + [self._scan - 1]
        even = all(self._lit(n, place)[1] == first + n * step for n in sample)
        rows = (first + n * step if even else self._lit(n, place)[1] for n in range(self._scan))
        self._rows = [row - first // self._scan * self._scan for row in rows]

    def _run_length(self, lane: int, place: int, most: int) -> int:
        """How far the outputs from here go on in a straight line, given that two do.

        The next run may join this one and look like more of it. So the first output stays dark,
        against a join at that end, and no length is tried that is twice one known to work.
        """

        def unbroken(length: int) -> bool:
            first = lane * self._scan * self._outputs + place
            show = partial(self._panel.light, self._settings, range(first + 1, first + length))
            return self._dialog.yes(f"Is this one unbroken dash of {length - 1} LEDs?", show)

        good, bad = 2, most + 1
        while good < most and bad > most:
            length = min(2 * good - 1, most)
            good, bad = (length, bad) if unbroken(length) else (good, length)
        length = bad - 1  # a power of two is the likeliest
        while bad - good > 1:
            good, bad = (length, bad) if unbroken(length) else (good, length)
            length = (good + bad) // 2
        return good

    def _prefixes(self, lane: int) -> Iterator[Chain]:
        """The beginning of a chain, growing by an output at a time."""
        chain: Chain = []
        while (place := len(chain)) < self._outputs:
            here = self._spot(lane, 0, place)
            after = self._spot(lane, 0, place + 1) if here and place + 1 < self._outputs else None
            if here and after and after[1] == here[1] and abs(way := after[0] - here[0]) == 1:
                free: Chain = []
                for along in range(here[0], self._size()[0] if way > 0 else -1, way):
                    if (along, here[1]) in chain or place + len(free) == self._outputs:
                        break
                    free.append((along, here[1]))
                chain += free[: self._run_length(lane, place, len(free))] or [here]
                self._taken.update(self._upright(spot) for spot in chain[place:])
            else:
                chain.append(here)
            # A tile may end in the middle of a run.
            yield from (chain[:length] for length in range(place + 1, len(chain) + 1))

    def _repeated(self, prefix: Chain) -> Iterator[Chain]:
        """Whole chains that repeat this beginning, with or without its first dark outputs."""
        alongs, length = [spot[0] for spot in prefix if spot], self._size()[0]
        if len(prefix) == self._outputs:
            yield prefix
        elif alongs and len(alongs) % (max(alongs) - min(alongs) + 1) == 0:
            step = (max(alongs) - min(alongs) + 1) * (1 if min(alongs) == 0 else -1)
            for dark in {0, next(n for n, spot in enumerate(prefix) if spot)}:
                chain, tile = prefix[:dark], prefix[dark:]
                for n in range(self._outputs - dark):
                    spot, shift = tile[n % len(tile)], n // len(tile) * step
                    inside = spot and 0 <= spot[0] + shift < length
                    chain.append((spot[0] + shift, spot[1]) if spot and inside else None)
                yield chain

    def _twins(self, chain: Chain, place: int) -> Iterator[Chain]:
        """The second lane set as a copy of the first: moved, and perhaps mirrored."""
        old, new = self._lit(0, place), self._spot(1, 0, place)
        for along, across in ((1, 1), (-1, -1), (1, -1), (-1, 1)) if new else ():
            yield [
                s and new and (new[0] + along * (s[0] - old[0]), new[1] + across * (s[1] - old[1]))
                for s in chain
            ]

    def _table(self, chains: list[Chain]) -> Table | None:
        """None unless every pixel has exactly one output."""
        length, depth = self._size()
        table, rows = np.full((self._sets, self._scan, self._outputs), -1), np.array(self._rows)
        for lane, chain in enumerate(chains):
            for place, spot in enumerate(chain):
                if spot:
                    # A band whose line 0 is not where the first one's is must be upside down.
                    way = 1 if spot[1] % self._scan == rows[0] else -1
                    across = spot[1] + way * (rows - rows[0])
                    if not (0 <= spot[0] < length and 0 <= across.min() <= across.max() < depth):
                        return None
                    pixels = spot[0] * depth + across if self._turned else across * length + spot[0]
                    table[lane, :, place] = pixels
        return table if np.array_equal(np.sort(table[table >= 0]), range(length * depth)) else None

    def _guesses(self) -> Iterator[list[Chain]]:
        place = next((n for n in range(self._outputs) if self._spot(0, 0, n)), None)
        if place is None:
            raise DeadEnd(_LOST)
        self._find_rows(place)
        first: Chain = []
        for first in self._prefixes(0):
            for chain in self._repeated(first):
                if self._sets == 1:
                    yield [chain]
                else:
                    yield from ([chain, twin] for twin in self._twins(chain, place))
        for second in self._prefixes(1) if self._sets == 2 else ():
            yield from ([first, chain] for chain in self._repeated(second))

    def run(self) -> Settings:
        shown = set()
        for chains in self._guesses():
            table = self._table(chains)
            if table is not None and table.tobytes() not in shown:
                shown.add(table.tobytes())
                if looks_right(self._dialog, self._panel, self._settings, table):
                    return tables.settings_for(self._settings, table)
        raise DeadEnd(_LOST)
