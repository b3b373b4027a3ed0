"""Claims and loads the two state machines of a GCLK panel."""

from ...encoding.frame import Frame
from ...planning.layout import Layout
from ...ports import claims, pio_loader, port
from ...ports.engine import Engine
from . import pio_programs
from .packets import Packets
from .plan import GclkPlan


def claim(layout: Layout, frames: "list[Frame]") -> Engine:
    """The frames hold packets, so they are made black here."""
    length = len(pio_programs.SCAN) + max(len(pio_programs.TOP), len(pio_programs.LOW))
    engine = claims.claim(layout.wires.pins, layout.wires.windows, length, 2, 2)
    for frame in frames:
        frame.fill(Packets(layout, engine.pio.offset).black_latch())
    return engine


def load(engine: Engine, layout: Layout, plan: GclkPlan) -> None:
    dclk, gclk, wires = plan.rhythm.dclk, plan.rhythm.gclk, layout.wires
    scan, packets = plan.scan, Packets(layout, engine.pio.offset)
    scanner = pio_loader.Machine(
        pio_programs.SCAN,
        divider=gclk.divider,
        entry="step",
        out=scan.out,
        side_pin=wires.signals["oe"],
    )
    scanner.pin_control |= scan.set[1] << 26 | scan.set[0] << 5
    sender = pio_loader.Machine(
        pio_programs.TOP if plan.grey_bits == 16 else pio_programs.LOW,
        divider=dclk.divider,
        entry="packet",
        out=wires.data,
        set_pin=wires.signals["le"],
        side_pin=wires.signals["clk"],
        word_bits=packets.word_bits,
    )
    values = {
        "LOW": dclk.period - dclk.period // 2,
        "HIGH": dclk.period // 2,
        "OFF": gclk.period - gclk.period // 2,
        "ON": gclk.period // 2,
        "LANES": packets.slot_bits,
        "COUNT": packets.word_bits - 9,
        "PAUSED": 4 + engine.pio.machines[0],
        "RESUME": 4 + engine.pio.machines[1],
    }
    pio_loader.load(engine, [scanner, sender], values)
    if port.OUTLIVES_RESET:  # ports/recovery.py knows these two by their pulls
        for name, pulls in (("le", 12), ("clk", 8)):
            pad = port.HARDWARE.pads + 4 + 4 * wires.signals[name]
            port.mem32[pad] = port.mem32[pad] & ~12 | pulls


def burst_word(engine: Engine, plan: GclkPlan, label: str) -> int:
    """A step that jumps to this label, with a line's pulses to send."""
    return plan.facts.line_pulses - 1 | engine.pio.offset + pio_programs.SCAN.labels[label] << 16
