"""What differs between two sets of clean settings: as changes, and as lines for the REPL."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from ..options import Settings
from .controls import TONE, Control

Row = tuple[str, str, str]  # the name, the old value and the new one


def changes(old: Settings, new: Settings) -> Settings:
    """What `merge` lays over ``old`` to give ``new``."""
    found: Settings = {}
    for key in sorted(old.keys() | new.keys()):
        before, after = old.get(key), new.get(key)
        if isinstance(before, dict) and isinstance(after, dict) and before != after:
            names = sorted(before.keys() | after.keys(), key=str)
            found[key] = {n: after.get(n) for n in names if before.get(n) != after.get(n)}
        elif before != after:
            found[key] = after
    return found


def for_configure(old: Settings, new: Settings) -> Settings:
    """`changes`, and the pinned timing that `configure` would drop unless it is named again."""
    found = changes(old, new)
    if found.keys() & {"refresh_hz", "fps", "bits", "mode"}:
        found |= {key: new[key] for key in ("line_clocks", "repeats", "mode_code") if key in new}
    return found


def literal(value: Any, in_hex: bool = False) -> str:
    """As a user would type it, with registers in hex."""
    if isinstance(value, dict):
        entries = (
            f"0x{key:02X}: {literal(item, True)}" if isinstance(key, int) else f"{key!r}: {item!r}"
            for key, item in value.items()
        )
        return "{" + ", ".join(entries) + "}"
    if in_hex and isinstance(value, tuple):
        return "(" + ", ".join(literal(part, True) for part in value) + ")"
    return f"0x{value:02X}" if in_hex and value is not None else repr(value)


def field_rows(old: dict[str, Control], new: dict[str, Control]) -> dict[int, list[Row]]:
    """The register fields that differ, by address."""

    def shown(values: list[int] | None) -> str:
        return " ".join(map(str, values if len(set(values)) > 1 else values[:1])) if values else "-"

    found: dict[int, list[Row]] = {}
    for key, control in new.items():
        if control.address is not None and key in old and old[key].value != control.value:
            row = control.name, shown(old[key].value), shown(control.value)
            found.setdefault(control.address, []).append(row)
    return found


def rows(old: Settings, new: Settings, fields: dict[int, list[Row]]) -> list[Row]:
    """A register is given by its ``fields``, or else by its address."""

    def shown(value: Any, in_hex: bool = False) -> str:
        return "default" if value is None else literal(value, in_hex)

    found: list[Row] = []
    for key in changes(old, new):
        if not any(isinstance(each.get(key), dict) for each in (old, new)):
            found.append((key, shown(old.get(key)), shown(new.get(key))))
            continue
        before, after = old.get(key, {}), new.get(key, {})
        for name in changes({key: before}, {key: after}).get(key, ()):
            raw = isinstance(name, int)
            label = f"{key}[0x{name:02X}]" if raw else f"{key}.{name}"
            whole = label, shown(before.get(name), raw), shown(after.get(name), raw)
            found += fields.get(name, [whole])
    return found


def repl_lines(old: Settings, new: Settings, live: Collection[str]) -> list[str]:
    """What turns a display that was opened with ``old`` into one with ``new``."""

    def keywords(given: Settings) -> str:
        return ", ".join(f"{key}={literal(value)}" for key, value in given.items())

    found = for_configure(old, new)
    if not found.keys() <= set(live):
        return [f"display = lampcard.open({keywords(changes(old, new))})"]
    tones = [key for key in TONE if found.get(key) is not None]
    lines = [f"display.{key} = {literal(found.pop(key))}" for key in tones]
    return lines + [f"display.configure({keywords(found)})"] * bool(found)
