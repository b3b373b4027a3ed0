"""Loads programs into an engine's state machines (RP2040 datasheet, 3.7)."""

from . import pins, port
from .engine import INSTR, SET, Engine
from .hardware import DMA_BASE
from .pio_program import Program

_CLKDIV, _EXECCTRL, _SHIFTCTRL, _PINCTRL = 0xC8, 0xCC, 0xD0, 0xDC
_AUTOPULL_RIGHT = 1 << 17 | 1 << 19
_JOIN_TX = 1 << 30
_SET_PINS_LOW = 0xE000


class Machine:
    """How one state machine runs a program.

    ``out`` is a first pin and a count, ``entry`` is a label, and autopull takes ``word_bits`` of
    each word.
    """

    def __init__(
        self,
        program: Program,
        *,
        divider: int = 1,
        entry: str = "",
        out: "tuple[int, int]" = (0, 0),
        set_pin: "int | None" = None,
        side_pin: int = 0,
        word_bits: int = 32,
    ) -> None:
        self.program, self.divider, self.entry = program, divider, program.labels.get(entry, 0)
        self.shift_control = _AUTOPULL_RIGHT | (word_bits & 31) << 25
        self.pin_control = program.side_bits << 29 | out[1] << 20 | side_pin << 10 | out[0]
        if set_pin is not None:
            self.pin_control |= 1 << 26 | set_pin << 5


def load(engine: Engine, machines: "list[Machine]", values: "dict[str, int]") -> None:
    """Halt the engine, and make it ready to start.

    Programs lie in order from the claimed offset, and ``values`` fills in their parameters.
    """
    engine.halt()
    mem32, base = port.mem32, engine.base
    offset = engine.pio.offset
    for number, machine in zip(engine.pio.machines, machines):
        program = machine.program
        code = program.placed(offset, values)
        for index, word in enumerate(code):
            mem32[base + 0x48 + 4 * (offset + index)] = word

        at = base + 0x18 * number
        mem32[at + _CLKDIV] = machine.divider << 16
        mem32[at + _EXECCTRL] = (offset + program.wrap) << 12 | (offset + program.wrap_target) << 7
        mem32[at + _SHIFTCTRL] = _AUTOPULL_RIGHT  # changing the join empties the FIFO
        mem32[at + _SHIFTCTRL] = machine.shift_control | _JOIN_TX
        mem32[base + SET] = 0x10 << number  # SM_RESTART
        for gpio in engine.pins:
            mem32[at + _PINCTRL] = 1 << 26 | gpio << 5
            mem32[at + INSTR] = _SET_PINS_LOW
        mem32[at + INSTR] = offset + machine.entry  # a jump
        mem32[at + _PINCTRL] = machine.pin_control
        mem32[base + 0x30] = 0x10 << number  # the IRQ flag that goes with this machine
        offset += len(code)
    for fed in range(len(engine.channels) // 2):
        _set_up_control_channel(engine, fed)
    pins.attach(engine.pins, engine.pio.block)


def _set_up_control_channel(engine: Engine, machine: int) -> None:
    chip, mem32 = port.HARDWARE, port.mem32
    control, worker = engine.channels[2 * machine : 2 * machine + 2]
    at = DMA_BASE + 0x40 * control
    mem32[at + 0x04] = DMA_BASE + 0x40 * worker
    mem32[at + 0x08] = 4
    mem32[at + 0x10] = (
        chip.dma_control(control, 0x3F, True, True) | 4 << chip.ring_size | 1 << chip.ring_sel
    )
