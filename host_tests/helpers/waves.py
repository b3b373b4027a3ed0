"""Waveforms built by hand from the datasheets, for testing the chip models."""

import numpy as np

from lampcard_tools.trace import Trace


def rules(result):
    return {violation.rule for violation in result.violations}


class Wave:
    """Pins that are set at any time, in any order. All start low."""

    def __init__(self, names):
        self.signals = {name: bit for bit, name in enumerate(names)}
        self.events = []
        self.now = 0.0

    def at(self, time, **levels):
        self.events += [(time, name, int(level)) for name, level in levels.items()]

    def hold(self, ns, **levels):
        self.at(self.now, **levels)
        self.now += ns

    def trace(self, invert=()):
        state, states = 0, {0.0: 0}
        for time, name, level in sorted(self.events, key=lambda event: event[0]):
            bit = self.signals[name]
            states[time] = state = state & ~(1 << bit) | level << bit
        flip = np.uint32(sum(1 << self.signals[name] for name in invert))
        levels = np.array(list(states.values()), np.uint32) ^ flip
        return Trace(np.array(list(states), float), levels, self.signals, max(self.now, *states))

    def select(self, kind, row, time):
        """Move a row driver on to ``row``, within 800 ns of ``time``."""
        if kind == "binary":
            self.at(time, **{pin: row >> bit & 1 for bit, pin in enumerate("ABCDE")})
        elif kind == "one_hot":
            self.at(time, **{pin: row == bit for bit, pin in enumerate("ABCDEFGH")})
        elif kind == "sm5266":
            self.at(time, C=1, D=row >> 3 & 1, E=row >> 4 & 1)
            for n in range(8):
                self.at(time + 90 * n + 10, B=row % 8 == 7 - n, A=0)
                self.at(time + 90 * n + 55, A=1)
            self.at(time + 750, A=0, C=0)
        elif kind != "none":
            self.at(time, C=row == 0, B=kind == "shift_blank")
            self.at(time + 100, A=1)
            self.at(time + 650, A=0)
            self.at(time + 700, B=0)

    def flush(self, kind, scan):
        for _ in range(scan if kind.startswith("shift") else 0):
            self.select(kind, -1, self.now + 100)
            self.now += 1000


class Dp(Wave):
    """A DP33xx panel. A line needs (2 + 2 + 16) / 1 = 20 clocks, and levels go up to 31."""

    LANES = ("R1", "G1")
    REGISTERS = {0x02: 3, 0x03: 1, 0x04: 3, 0x05: 0, 0x06: 0, 0x0C: 0x08}

    def __init__(self, chips=2, period=100.0, driver="binary", ddr_counts="edges"):
        super().__init__([*self.LANES, "CLK", "LE", "ROW", *"ABCDEFGH"])
        self.chips, self.period, self.driver, self.ddr_counts = chips, period, driver, ddr_counts
        self.double = False
        self.clk = 0
        self.flush(driver, 4)
        self.now += 1000

    def edge(self, **levels):
        self.hold(self.period / 4, **levels)
        self.clk ^= 1
        self.hold(self.period / 4, CLK=self.clk)

    def bit(self, **levels):
        self.edge(**levels)
        if not self.double:
            self.edge()

    def idle(self, clocks):
        for _ in range(2 * clocks + self.clk):
            self.edge(LE=0)

    def idle_until(self, time):
        self.idle(max(0, round((time - self.now) / self.period)))

    def span(self, width):
        return 2 * width if self.double and self.ddr_counts == "clocks" else width

    def command(self, width):
        for _ in range(self.span(width)):
            self.bit(LE=1)
        self.idle(2)

    def sdr(self):
        for _ in range(15):
            self.edge(LE=1)
        self.double = False
        self.idle(2)

    def ddr(self):
        self.command(2)
        self.double = True

    def shift(self, words, width):
        """Send each lane's words, with LE over the last ``width`` bits."""
        count = 16 * len(words[0])
        for n in range(count):
            bits = [int(lane[n // 16]) >> (15 - n % 16) & 1 for lane in words]
            self.bit(LE=n >= count - self.span(width), **dict(zip(self.LANES, bits, strict=True)))

    def write(self, address, value, pre_act=True):
        if pre_act:
            self.command(14)
        values = value if isinstance(value, tuple) else (value, value)
        self.shift([[address << 8 | v] * self.chips for v in values], 5)
        self.idle(1)

    def configure(self, changes=None):
        for address, value in (self.REGISTERS | (changes or {})).items():
            if value is not None:
                self.command(3)
                self.write(address, value)
        return self

    def upload(self, picture, skip=0):
        for n in range(skip, 16 * picture.shape[1]):
            self.shift(picture[:, n // 16, n % 16 :: 16], 1)
        self.idle(1)
        return self

    def scan(self, widths, clocks=300, order=(0, 1, 2, 3), lead=1000, start=None):
        """Schedule ROW pulses over whatever is sent next. Returns when the last line ends."""
        time = self.now + 12 * self.period if start is None else start
        for n, width in enumerate(widths):
            self.select(self.driver, order[n % len(order)], time - lead)
            if width:
                self.at(time, ROW=1)
                self.at(time + width * self.period, ROW=0)
            time += clocks * self.period
        return time

    def frame(self, upload, widths=None, write=None, **scan):
        """VSYNC, perhaps a register, then a scan during which the next picture is sent."""
        self.command(3)
        if write:
            self.write(*write)
        end = self.scan(cycle() if widths is None else widths, **scan)
        if upload is not None:
            self.upload(upload)
        self.idle_until(end)
        return self


def cycle(pulses=8):
    return [12] + [4] * (pulses - 1)


def picture(seed, top=31, lines=4, columns=32):
    levels = np.random.default_rng(seed).integers(0, top + 1, (2, lines, columns))
    levels[:, 0, 0] = top
    return levels


class Cyt(Wave):
    """A CYT5024 board. Every pin is written active high; ``trace`` inverts OE. Times are in ns."""

    TIMES = dict(setup=15, high=25, hold=15, low=25, to_le=20, le=20, to_oe=20, blank=100)

    def __init__(self, driver="binary", scan=4, **times):
        super().__init__(["R1", "G1", "CLK", "LE", "OE", *"ABCDEFGH"])
        self.driver, self.t = driver, self.TIMES | times
        self.flush(driver, scan)
        self.now += 1000

    def trace(self, invert=("OE",)):
        return super().trace(invert)

    def load(self, bits):
        """Shift [lane, column] bits, and latch them."""
        t = self.t
        for red, green in np.transpose(bits):
            self.at(self.now + t["low"] - t["setup"], R1=red, G1=green)
            self.hold(t["low"], CLK=0)
            self.at(self.now + t["hold"], R1=0, G1=0)
            self.hold(t["high"], CLK=1)
        self.at(self.now, CLK=0)
        self.now += t["to_le"] - t["high"]
        self.hold(t["le"], LE=1)
        self.hold(t["to_oe"], LE=0)

    def cycle(self, levels, widths=(200, 400, 800), planes=(0, 1, 2), by_plane=False):
        steps = [(row, plane) for row in range(levels.shape[1]) for plane in planes]
        if by_plane:
            steps.sort(key=lambda step: planes.index(step[1]))
        for n, (row, plane) in enumerate(steps):
            if n == 0 or row != steps[n - 1][0]:
                self.select(self.driver, row, self.now)
            self.load(levels[:, row] >> plane & 1)
            self.hold(widths[plane], OE=1)
            self.hold(self.t["blank"], OE=0)
        return self


class Sm(Wave):
    """An SM16705PD string, at the datasheet's typical times."""

    def __init__(self, lead=200_000):
        super().__init__(["D0"])
        self.now = lead

    def frame(self, levels, trailer="", zero=(300, 900), one=(900, 300), reset=200_000):
        for bit in "".join(f"{level:016b}" for level in np.ravel(levels)) + trailer:
            high, low = one if bit == "1" else zero
            self.hold(high, D0=1)
            self.hold(low, D0=0)
        self.now += reset - low
        return self
