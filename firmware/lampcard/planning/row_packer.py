"""Row levels and their times, as the words that a PIO program plays."""


class Packer:
    """Packs steps for a PIO program whose OUT window covers these pins."""

    def __init__(self, gpios: "list[int]") -> None:
        self._gpios = gpios
        self.first = min(gpios) if gpios else 0
        self.count = max(gpios) - self.first + 1 if gpios else 0
        # One word a step where that leaves room for a useful time; otherwise two.
        self.pin_bits = max(self.count, 1) if self.count <= 20 else 32
        self.time_bits = 32 - self.pin_bits or 32
        self.longest = (1 << min(self.time_bits, 29)) - 1

    def words(self, levels: int, time: int) -> "tuple[int, ...]":
        pins = 0
        for bit, gpio in enumerate(self._gpios):
            pins |= (levels >> bit & 1) << gpio - self.first
        return (pins, time) if self.pin_bits == 32 else (pins | time << self.pin_bits,)
