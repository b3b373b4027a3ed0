"""Claims room in a PIO block from CircuitPython."""

from array import array

from rp2pio import StateMachine

from ..hardware import PIO_BASE, PIO_STRIDE, PioClaim
from .addresses import HARDWARE, mem32
from .port import next_serial

_SET_X = 0xE020
_EXECCTRL = 0xCC


def claim(free: "list[list[int]]", length: int, count: int) -> "PioClaim | None":
    """Claim instruction memory and ``count`` state machines of one PIO block.

    rp2pio does not let us choose, so we take what it offers until enough are in one block, and give
    the rest back. Each takes over 400 bytes.
    """
    # Machines with the same program share its memory. Up to 10.2 that means the same address,
    # and then the same words, so each placeholder is kept and spells out its own serial number.
    serial = next_serial()
    program = array("H", [_SET_X | serial >> 5 * (n & 3) & 31 for n in range(length)])
    offered: list[tuple[int, int, StateMachine]] = []
    kept: list[tuple[int, int, StateMachine]] = []
    try:
        while not kept and _reserve(program, offered):
            block = offered[-1][0]
            fitting = [item for item in offered if item[0] == block and item[1] in free[block]]
            if len(fitting) == count:
                kept = sorted(fitting)
    finally:
        for item in offered:
            if item not in kept:
                item[2].deinit()
    if not kept:
        return None
    machines = [item[1] for item in kept]
    wrap = mem32[PIO_BASE + PIO_STRIDE * block + _EXECCTRL + 0x18 * machines[0]]
    return PioClaim(block, wrap >> 7 & 31, machines, [program] + [item[2] for item in kept])


def _reserve(program: "array[int]", offered: "list[tuple[int, int, StateMachine]]") -> bool:
    """Add one more (block, number, StateMachine), stopped. The one that starts is the new one."""
    before = _running()
    try:
        machine = StateMachine(program, frequency=10_000)
    except RuntimeError:
        return False
    started = _running() & ~before
    machine.stop()
    number = [started >> n & 1 for n in range(12)].index(1)
    offered.append((number >> 2, number & 3, machine))
    return True


def _running() -> int:
    blocks = range(HARDWARE.pio_blocks)
    return sum((mem32[PIO_BASE + PIO_STRIDE * n] & 15) << 4 * n for n in blocks)
