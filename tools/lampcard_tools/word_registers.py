"""Another card's 16-bit registers, made fit for the waveform that the firmware sends."""

from __future__ import annotations

from lampcard.chips.word_registers.register_map import RegisterMap, single

Table = dict[int, tuple[int, ...]]  # {number: (red, green, blue)}


def in_hex(words: tuple[int, ...], digits: int = 4) -> str:
    return "/".join(f"{word:0{digits}X}" for word in (words if len(set(words)) > 1 else words[:1]))


def fitted(known: RegisterMap, table: Table, scan: int) -> tuple[dict[int, object], list[str]]:
    """The `registers` setting, and what had to change in it."""
    table = {number: words for number, words in table.items() if number in known.defaults}
    rules = list(known.fixed)
    if "scan" in known.fields and scan in known.span("scan"):
        number, shift, width, _ = known.fields["scan"]
        rules.append((number, (1 << width) - 1 << shift, scan - 1 << shift, f"the scan is {scan}"))
    remarks = []
    for number, mask, value, reason in rules:
        old = table.get(number, ())
        if any(word & mask != value for word in old):
            table[number] = tuple(word & ~mask | value for word in old)
            remarks.append(
                f"register {number}: {in_hex(table[number])} in place of {in_hex(old)}, as {reason}"
            )
    return {number: single(words) for number, words in table.items()}, remarks
