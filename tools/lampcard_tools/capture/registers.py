"""The registers that a capture writes: by colour, with their fields."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping

from lampcard.chips import catalog
from lampcard.chips.dp33xx import fields
from lampcard.chips.dp33xx.chip import Dp33xx
from lampcard.chips.dp33xx.current import current_ma
from lampcard.chips.word_registers.chip import RegisterChip

from .. import word_registers
from ..models.dp33xx import Write
from .commands import Commands
from .findings import Evidence, Findings
from .spwm import Table


def _addresses(some: Iterable[int]) -> str:
    return ", ".join(f"0x{address:02X}" for address in sorted(some))


def first_values(writes: list[Write]) -> dict[int, int]:
    """A card repeats its registers, so the first value seen is taken to have held before."""
    return {write.address: next(iter(write.values.values())) for write in reversed(writes)}


def describe(found: Findings, seen: Evidence, writes: list[Write], usual: Collection[int]) -> Table:
    """Report the last value of each register. Returns them, with a colour not seen filled in.

    ``usual`` are the registers that the firmware writes to this chip.
    """
    chip = catalog.find(seen.chip)
    named, digits = chip.fields(), 4 if isinstance(chip, RegisterChip) else 2
    by_lane: dict[int, dict[str, int]] = {}
    changed = set()
    for write in writes:
        known = by_lane.setdefault(write.address, {})
        if any(known.get(lane, value) != value for lane, value in write.values.items()):
            changed.add(write.address)
        known |= write.values
    counts = Counter(write.address for write in writes)

    heading = " ".join(f"{colour:<{digits}}" for colour in "RGB")
    table, rows, split, lacking = {}, [f"addr  {heading} writes  fields"], set(), set()
    for address, lanes in sorted(by_lane.items()):
        colours = [lanes.get(f"{c}1", lanes.get(f"{c}2")) for c in "RGB"]
        present = [n for n, value in enumerate(colours) if value is not None]
        stand_in = next(value for value in colours if value is not None)
        table[address] = tuple(stand_in if value is None else value for value in colours)
        if any(value != table[address]["RGB".index(lane[0])] for lane, value in lanes.items()):
            split.add(address)
        lacking |= {c for c, value in zip("RGB", colours, strict=True) if value is None}
        decoded = []
        for name in (name for name in named if named[name][0] == address):
            values = [str(fields.get(table, name, named)[n]) for n in range(3)]
            same = len({values[n] for n in present}) == 1
            shown = [values[n] if n in present else "?" for n in range(3)]
            decoded.append(f"{name}={values[present[0]] if same else '/'.join(shown)}")
        cells = " ".join("-" * digits if v is None else f"{v:0{digits}X}" for v in colours)
        rows.append(f"0x{address:02X}  {cells} {counts[address]:>5}  {' '.join(decoded)}")
    if table:
        found.tables["Registers"] = rows

    if unseen := set(usual) - table.keys():
        frames = "" if chip.family == "fm6126a" else f"{len(usual) + 7} frames or more, or "
        found.undetermined.append(
            f"registers {_addresses(unseen)}: not written in the capture, so the profile has the"
            " chip's defaults. Cards write them in turn, or only once: capture"
            f" {frames}the power-up"
        )
    if lacking and not seen.all_pins:
        which = ", ".join(colour for colour in "RGB" if colour in lacking)
        found.assumed.append(
            f"registers of {which}: not seen, so the profile copies another colour"
        )
    if changed:
        found.remarks.append(f"The capture changes {_addresses(changed)}; the last value is used.")
    if split:
        found.remarks.append(f"The lane sets differ in {_addresses(split)}; set 1's value is used.")
    return table


def numbered_writes(sent: Commands, numbers: Mapping[int, int]) -> list[Write]:
    """Where the width of LE gives the register's number. A lane that stays low is unused."""
    written = sent.written(*numbers)
    used = {lane for _, words in written for lane, word in words.items() if word}
    return [
        Write(float(sent.times[n]), numbers[int(sent.widths[n])], values)
        for n, words in written
        if (values := {lane: word for lane, word in words.items() if lane in used})
    ]


def keep_numbered(found: Findings, chip: RegisterChip, table: Table, scan: int) -> None:
    """Put 16-bit registers in the profile."""
    kept, changed = word_registers.fitted(chip.register_map, table, scan)
    found.settings |= {"registers": kept} if kept else {}
    found.remarks += [f"The profile has {change}." for change in changed]


def describe_current(found: Findings, seen: Evidence, table: Table) -> None:
    chip = catalog.find(seen.chip)
    assert isinstance(chip, Dp33xx)
    ohms = seen.given.get("rext_ohms")
    if table.keys() >= ({0x08} if ohms else {0x08, 0x0B, 0x0F}):
        current = current_ma(chip.facts, table, ohms)
        if current:
            how = f"with {ohms} ohms" if ohms else "if the chips have no resistor"
            found.figures["output current"] = "/".join(f"{ma:.1f}" for ma in current) + f" mA {how}"
