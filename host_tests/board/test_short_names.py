"""The firmware with its names shortened, as a board gets it."""

import ast
import re
from pathlib import Path

import numpy as np
import pytest

import lampcard_tools
from boards import DISPLAYS
from circuit_board import CircuitBoard
from lampcard_tools.board import tree
from lampcard_tools.board.short_names import shortened, table
from lampcard_tools.sources import FIRMWARE
from rig import Rig

MANUAL = Path(__file__).parents[2] / "docs"


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("short") / "lampcard"
    for name in tree.sources():
        (folder / name).parent.mkdir(exist_ok=True, parents=True)
        (folder / name).write_text(shortened((FIRMWARE / name).read_text("utf-8"), name), "utf-8")
    return folder


def light(chip):
    board = CircuitBoard()
    board.patches.clear()
    rig = Rig(DISPLAYS[chip][0], board, gamma=1.5)
    rig.display.fill(color=(200, 0, 90))
    if hasattr(rig.display, "width"):
        rig.display.text("é", x=1, y=0, color=255, scale=1)
        rig.display.circle(9, 3, radius=2, color=0x00FF00, fill=True)
    rig.display.show()
    return rig.seen(), board.module("lampcard.chips.driver")


@pytest.mark.parametrize("chip", DISPLAYS)
def test_it_gives_the_same_light(chip, package, monkeypatch):
    wanted, whole = light(chip)
    for module in ("board", "runtime"):
        monkeypatch.setattr(f"lampcard_tools.sim.{module}.FIRMWARE", package)
    found, short = light(chip)
    assert hasattr(whole, "Driver") and not hasattr(short, "Driver")
    assert np.any(wanted) and np.array_equal(found, wanted)


def test_what_users_type_keeps_its_name():
    python = (MANUAL / "api.md").read_text("utf-8").partition("## The command")[0]
    rows = re.findall(r"^\| (`.*?`) \|", python, re.M)
    typed = {*re.findall(r"\w+", " ".join(rows)), *"sweep values seconds revert reset".split()}
    assert "x_radius" in typed and not typed & set(table())


def test_what_the_tools_type_keeps_its_name():
    scripts = [
        node.value
        for folder in ("board", "bringup", "tune")
        for path in Path(lampcard_tools.__file__).with_name(folder).glob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Constant) and "_lc" in str(node.value)
    ]
    reached = re.findall(
        r"(?:display|_lc\w*|lampcard)((?:\.\w+)+)| import (\w+)", "\n".join(scripts)
    )
    typed = {name for found in reached for name in re.findall(r"\w+", " ".join(found))}
    assert {"_settings", "OPEN"} <= typed and not typed & set(table())
