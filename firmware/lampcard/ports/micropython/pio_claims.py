"""Claims room in a PIO block from MicroPython."""

from array import array

import rp2

from ..hardware import PioClaim


def claim(free: "list[list[int]]", length: int, count: int) -> "PioClaim | None":
    """Claim instruction memory and ``count`` state machines of one PIO block.

    ``free`` lists, for each block, the machines that may be taken. Users and the wifi driver
    count up from machine 0 and prefer the last block, so we do the opposite.
    """
    for block, candidates in enumerate(free):
        if len(candidates) < count:
            continue
        pio = rp2.PIO(block)
        program: list = [array("H", bytes(2 * length)), -1, -1, -1, 0, 0, None, None, None]
        try:
            try:
                pio.add_program(program)
            except ValueError:  # the list has one item fewer before 1.26
                program.pop()
                pio.add_program(program)
        except OSError:
            continue
        machines: list[int] = []
        for number in reversed(candidates):
            try:
                rp2.StateMachine(4 * block + number)
            except ValueError:  # claimed by C code, such as the wifi driver
                continue
            machines.insert(0, number)
            if len(machines) == count:
                return PioClaim(block, program[1 + block], machines, program)
        pio.remove_program(program)
    return None
