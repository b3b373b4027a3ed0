"""A person in front of a modelled panel. They know the questions' words, and what they see."""

import re

import numpy as np

from lampcard_tools.sim.lamp import Lamp

COLORS = {
    (1, 1, 1): "white", (1, 1, 0): "yellow", (0, 1, 1): "cyan", (0, 1, 0): "green",
    (1, 0, 1): "magenta", (1, 0, 0): "red", (0, 0, 1): "blue", (0, 0, 0): "dark",
}  # fmt: skip

_UNWRITTEN = {"unconfigured", "unlock"}


class Eyes:
    """Watches the pins of a mock board through the model of the true panel."""

    def __init__(self, mock, truth):
        self.board, self.lamp = mock.board, Lamp(truth)
        self.glimpse = None
        self.faults = []  # the rules that each sight broke
        self.board.sleep_ns = self._during_a_pause
        mock.on_script = self._before

    def _before(self, source):
        self.glimpse = None
        if "lampcard.open(" in source:  # only to keep the recording short
            self.board.lampcard.release()
            self.board.chip.forget()

    def _during_a_pause(self, nanoseconds):
        if nanoseconds > 1e9:
            self.glimpse = self._look()
        else:
            self.board.wait_ns(nanoseconds)

    def _look(self):
        """Which LEDs are lit, as [y, x, colour]."""
        board, lamp = self.board, self.lamp
        rates = [
            display._driver.plan.timing for display in board.module("lampcard.display.device").OPEN
        ]
        frame = 1e9 / min((getattr(t, "fps", 0) or t.refresh_hz for t in rates), default=1e4)
        board.wait_ns(2 * frame + 1e5)  # until the last show() has reached the LEDs
        start = board.chip.now_ns
        board.wait_ns(1.02 * frame)
        result = lamp.watch(board.chip.trace(lamp.signals))
        self.faults.append({violation.rule for violation in result.violations})
        if self.faults[-1] & _UNWRITTEN:  # such a chip is dark, whatever data it has
            return lamp.picture({}) > 0
        if lamp.family in ("cyt5024", "fm6126a"):
            return lamp.picture(result.light(start)) > 0
        if lamp.family == "icn2053":
            lit = [f.words for f in result.frames if f.lit and f.words and f.scans >= 1]
            return lamp.picture(lit[-1] if lit else {}) > 0
        lights = [f.light for f in result.frames if f.end_ns > start and f.light]
        return sum((lamp.picture(light) for light in lights), lamp.picture({})) > 0

    def see(self):
        return self._look() if self.glimpse is None else self.glimpse


def _groups(lit):
    """The sizes of the patches of touching LEDs."""
    left, sizes = set(map(tuple, np.argwhere(lit).tolist())), []
    while left:
        patch = [left.pop()]
        for y, x in patch:
            near = left & {(y + down, x + right) for down in (-1, 0, 1) for right in (-1, 0, 1)}
            left -= near
            patch += near
        sizes.append(len(patch))
    return sizes


def _lines(lit, count):
    return lit.all(axis=1).sum() == lit.any(axis=1).sum() == count


def _word(truth):
    return "yes" if truth else "no"


def about_picture(text, picture):
    lit = picture.any(axis=2)
    height, width = lit.shape
    dots = np.argwhere(lit)
    if "What lights up" in text:
        block = np.lib.stride_tricks.sliding_window_view(lit, (min(height, 3), min(width, 3)))
        return "solid" if block.all(axis=(2, 3)).any() else "only" if lit.any() else "nothing"
    if found := re.search(r"exactly (\d+) thin, straight (horizontal|vertical|)", text):
        lit = ~lit if "all lit, but for" in text else lit
        ways = {"horizontal": [lit], "vertical": [lit.T], "": [lit, lit.T]}[found[2]]
        return _word(any(_lines(way, int(found[1])) for way in ways))
    if "What colour" in text:
        names = {COLORS[tuple(led)] for led in picture.reshape(-1, 3).tolist()}
        return names.pop() if len(names) == 1 and names <= {"red", "green", "blue"} else "dark"
    if "Which corner" in text:
        if len(dots) != 1:
            return "no dot"
        y, x = dots[0]
        return ("top" if y < height / 2 else "bottom") + (" left" if x < width / 2 else " right")
    if "How many separate" in text:
        return "many" if len(_groups(lit)) > 8 else str(len(_groups(lit)))
    if "unbroken diagonal" in text:
        return _word(lit[0].all() and lit[1:].any() and (lit[1:-1, :-1] == lit[2:, 1:]).all())
    if "just one unbroken line" in text:
        return _word(lit[0, 0] and not lit[1:].any() and len(_groups(lit)) == 1)
    if "Which column and row" in text:
        return {0: "none", 1: ",".join(map(str, dots.ravel()[::-1] + 1))}.get(len(dots), "several")
    if found := re.search(r"one unbroken dash of (\d+)", text):
        return _word(_groups(lit) == [int(found[1])] and min(np.ptp(dots, axis=0)) == 0)
    if "top line brighten" in text:  # these eyes tell only lit from dark
        return _word(lit[0, 1:].all() and not lit[1:].any())
    if found := re.search(r"bars across its top, from the left: (.*)\?", text):
        row = [COLORS[tuple(led)] for led in picture[height // 8, :-1].tolist()]
        bars = [name for n, name in enumerate(row) if n == 0 or name != row[n - 1]]
        return _word(bars == found[1].split(", "))
    raise AssertionError(f"a question that cannot be answered by looking: {text}")


class Person:
    """Stands in for `input`. `slips` may change an answer, given (number, question, answer)."""

    def __init__(self, eyes, read, says, slips=None):
        self.eyes, self._read, self._slips = eyes, read, slips
        self._says = {"What now": "follow", "patterns again": "no", "Try them": "yes"} | says
        self.screen, self.asked = "", []

    def __call__(self, prompt):
        new = self._read()
        self.screen += new
        questions = [" ".join(part.split()) for part in new.split("\n\n") if "?" in part]
        text = questions[-1] if questions else self.asked[-1]
        self.asked.append(text)
        assert len(self.asked) < 200, "the questions go on and on"
        answer = next((self._says[key] for key in self._says if key in text), None)
        answer = answer or about_picture(text, self.eyes.see())
        return self._slips(len(self.asked), text, answer) if self._slips else answer
