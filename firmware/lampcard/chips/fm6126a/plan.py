"""A plain shift register's plan, with the registers to write."""

from ..cyt5024.plan import PlanePlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...ports.pio_program import Program

RESIDENT = True


class CommandPlan(PlanePlan):
    def __init__(
        self,
        plain: PlanePlan,
        registers: "dict[int, tuple[int, ...]]",
        latch_clocks: int,
        shifter: "Program",
    ) -> None:
        super().__init__(
            plain.settings,
            plain.clock_hz,
            plain.timing,
            plain.clock,
            plain.row_steps,
            plain.unit,
            plain.highest_hz,
        )
        self.registers = registers  # {number: (red, green, blue)}
        self.latch_clocks, self.shifter = latch_clocks, shifter
