"""Every example in the README, the docs and examples/ runs."""

import re
import shlex
from pathlib import Path

import pytest
from PIL import Image

from lampcard.chips import catalog
from lampcard.chips.profile import parse
from lampcard.config import wifi
from lampcard_tools import cli, options
from lampcard_tools.sim.board import Board
from lampcard_tools.sim.runner import Runner

CHECKOUT = Path(__file__).parent.parent
PAGES = [CHECKOUT / "README.md", *sorted(CHECKOUT.glob("docs/*.md"))]
SAMPLE_FONT = "host_tests/fonts_v1/three-glyphs.font"
LINK = r"\]\((?!https?:)([^)#]*)#?([^)]*)\)"
NO_BOARD = ("profiles", "plan", "build")  # the others have tests of their own, and must parse


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    found = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", found, ids=lambda page: page.name)


@pages_with("python")
def test_python_blocks_run_in_order(page):
    board = Board()
    board.path("lampcard.json").write_text(
        options.profile_text(options.read_profile("dp3364s-64x32"))
    )
    board.path("big.font").write_bytes((CHECKOUT / SAMPLE_FONT).read_bytes())
    Image.new("RGB", (8, 4), "teal").save(board.path("logo.ppm"))
    runner = Runner(board, 3600, lambda seconds: None, False)
    for block in blocks(page, "python"):
        board.run(block, page.name)
    runner.finish()
    assert runner.recorders
    assert not [str(v) for recorder in runner.recorders for v in recorder.violations]


@pages_with("sh")
def test_command_lines(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for block in blocks(page, "sh"):
        for line in block.replace("\\\n", " ").splitlines():
            for command in line.split("&&"):
                program, *words = shlex.split(command.split(" > ")[0], comments=True) or [""]
                if program.endswith("lampcard"):
                    arguments = cli.parser(words[0]).parse_args(words)
                    if words[0] in NO_BOARD:
                        assert cli.main(words) == 0
                    elif name := getattr(arguments, "profile", None):
                        assert name.endswith(".json") or options.design(options.settings(arguments))


@pages_with("json")
def test_profiles_are_valid(page):
    for block in blocks(page, "json"):
        if '"ssid"' in block:
            assert wifi.parse(block.encode())
        else:
            assert options.design(parse(block.encode()))


@pytest.mark.parametrize("script", sorted(CHECKOUT.glob("examples/*.py")), ids=lambda p: p.name)
def test_examples_light_something(script, tmp_path, capsys):
    assert cli.main(["simulate", str(script), "--seconds", "0.02", "-o", str(tmp_path)]) == 0
    assert (tmp_path / "lampcard-sim.png").exists(), capsys.readouterr().out


def test_every_setting_is_in_the_manual():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    assert [key for key in sorted(catalog.all_keys()) if not re.search(f"`{key}[`=]", text)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(LINK, page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
