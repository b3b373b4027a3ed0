"""Lengths on the wire, on which planning and sending must agree. A slot is one bit time."""

from ...planning.plan import cycles

PAD_SLOTS = 120  # short packets that end an idle stretch; see packets.Packets.idle
STEADY_NS = 16  # setup and hold; the datasheet gives no figure
SHORTEST_STEP = 2  # clocks


def header_slots(chain_bits: int, edges: int) -> int:
    """The length of VSYNC, PRE_ACT and WR_CFG with their gaps."""
    return chain_bits + 80 * edges


def upload_slots(chain_bits: int, lines: int) -> int:
    """The length of a frame's data, with an idle slot at each end."""
    return 16 * lines * chain_bits + 2


def latch_bytes(chain_bits: int, packed: bool) -> int:
    """What a frame has for one DATA_LATCH. Packed, that is a packet, and three words a chip."""
    return 4 + chain_bits // 16 * 12 if packed else chain_bits


def step_clocks(nanoseconds: int, clock_hz: int, cycles_per_clock: int) -> int:
    """The clocks for one step of a row driver."""
    return max(SHORTEST_STEP, -(-cycles(nanoseconds, clock_hz) // cycles_per_clock))
