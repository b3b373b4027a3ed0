"""The rules of docs/architecture.md that import-linter cannot check."""

import ast
import graphlib

import pytest

from boards import DISPLAYS
from lampcard_tools.board import tree
from lampcard_tools.sim.board import Board
from lampcard_tools.sources import FIRMWARE

SOURCES = {
    f"lampcard/{name}".removesuffix(".py").removesuffix("/__init__").replace("/", "."): (
        ("lampcard", *name.split("/")[:-1]),
        (FIRMWARE / name).read_text(encoding="utf-8"),
    )
    for name in tree.sources()
}


def imported(module, nodes):
    package, found = SOURCES[module][0], set()
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.level:
            base = ".".join(
                [*package[: len(package) + 1 - node.level], *filter(None, [node.module])]
            )
            for alias in node.names:
                found.add(f"{base}.{alias.name}" if f"{base}.{alias.name}" in SOURCES else base)
    return found


def test_no_import_circle_even_inside_functions_or_for_types():
    graph = {name: imported(name, ast.walk(ast.parse(text))) for name, (_, text) in SOURCES.items()}
    assert "lampcard.chips.driver" in graph["lampcard.chips.dp33xx.driver"]
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(SOURCES)


def test_a_resident_module_imports_only_resident_ones():
    """Otherwise it would keep code that every later step loads a second time."""
    resident = {name for name, (_, text) in SOURCES.items() if "\nRESIDENT = True" in text}
    for name in resident:
        needed = imported(name, ast.parse(SOURCES[name][1]).body)
        assert needed <= resident | {"lampcard.ports"}, name


def test_one_module_saves_ram():
    saving = [
        n for n, (_, text) in SOURCES.items() if "gc.collect" in text or "del sys.mod" in text
    ]
    assert saving == ["lampcard.ports.memory"]


@pytest.mark.parametrize("chip", DISPLAYS)
def test_a_board_loads_only_its_own_chip_and_keeps_only_what_is_resident(chip):
    board, loaded = Board(), set()
    module = board.module
    board.module = lambda name: loaded.add(name) or module(name)
    with pytest.raises(ValueError, match="did you mean brightness"):
        board.lampcard.open(DISPLAYS[chip][0], brigthness=1)
    board.lampcard.open(DISPLAYS[chip][0])
    assert {n for n in loaded if n.startswith("lampcard.chips.catalog.")} == {
        f"lampcard.chips.catalog.{chip}"
    }
    assert (
        sum(f"lampcard.chips.{family}" in loaded for family in ("dp33xx", "cyt5024", "sm16705pd"))
        == 1
    )
    kept = [m for m in board.modules.values() if not m.__file__.endswith("__init__.py")]
    assert [m.__name__ for m in kept if not hasattr(m, "RESIDENT")] == []
