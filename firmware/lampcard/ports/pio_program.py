"""A PIO program, as pio/assemble.py writes it."""


class Program:
    """A parameter is (instruction, bit position, name, amount to subtract)."""

    def __init__(
        self,
        code: "tuple[int, ...]",
        wrap_target: int,
        wrap: int,
        side_bits: int,
        labels: "dict[str, int]",
        parameters: "tuple[tuple[int, int, str, int], ...]",
    ) -> None:
        self.code, self.wrap_target, self.wrap = code, wrap_target, wrap
        self.side_bits, self.labels, self.parameters = side_bits, labels, parameters

    def __len__(self) -> int:
        return len(self.code)

    def placed(self, offset: int, values: "dict[str, int]") -> "list[int]":
        """The instructions as they lie from this offset, with their parameters filled in."""
        code = [word + offset if word < 0x2000 else word for word in self.code]  # jumps move
        for index, shift, name, less in self.parameters:
            code[index] |= (values[name] - less & 31) << shift
        return code
