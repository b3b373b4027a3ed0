"""Installing: with mip, from a wheel, and from a git URL."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from lampcard import __version__
from lampcard_tools.board import mip, tree
from mock_board import MockBoard, files_in

CHECKOUT = Path(__file__).parents[2]
PACKAGE = json.loads((CHECKOUT / "package.json").read_text())
STALE = "run: python -m lampcard_tools.board.mip > package.json"
SMALL = ["--profile", "cyt5024-scan4"]
PIP = [sys.executable, "-m", "pip", "--isolated", "--disable-pip-version-check", "--no-cache-dir"]
OFFLINE = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation"]

# Runs the commands in turn, and shows that no part of lampcard came from the checkout.
SESSION = """
import json, sys
from lampcard_tools import cli
for words in json.loads(sys.argv[1]):
    assert cli.main(words) == 0, words
print(json.dumps([m.__file__ for n, m in sys.modules.items() if n.startswith("lampcard")]))
"""


def run(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_package_json_lists_exactly_the_modules_for_micropython():
    found = (CHECKOUT / "firmware").glob("lampcard/**/*.py")
    names = [path.relative_to(CHECKOUT / "firmware").as_posix() for path in found]
    names = [n for n in names if not re.search("circuitpython|absent|interfaces|types|_help", n)]
    assert sorted(PACKAGE["urls"]) == sorted([n, "firmware/" + n] for n in names), STALE
    assert PACKAGE["version"] == __version__, STALE
    assert json.loads(mip.manifest()) == PACKAGE, STALE


def test_mpremote_installs_it(tmp_path):
    mock = MockBoard(tmp_path / "board")
    # mpremote sleeps whenever it has to wait, which for so many small writes adds up.
    hasty = "import time; s = time.sleep; time.sleep = lambda _: s(2e-4)"
    with mock.serve() as url:
        words = ["connect", url, "mip", "install", CHECKOUT / "package.json"]
        script = hasty + "; from mpremote.main import main; raise SystemExit(main())"
        run(
            sys.executable,
            "-c",
            script,
            *words,
            env=os.environ | {"XDG_CONFIG_HOME": str(tmp_path)},
        )
    wanted = {"lib/" + to: (CHECKOUT / source).read_bytes() for to, source in PACKAGE["urls"]}
    assert mock.files() == wanted


@pytest.fixture
def source(tmp_path):
    """A copy of what the package is built from."""
    for needed in ("pip", "hatchling"):
        pytest.importorskip(needed, reason=f"building the package offline needs {needed}")
    copy = tmp_path / "source"
    for name in ("firmware", "tools"):
        shutil.copytree(CHECKOUT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore", "boot.py", "main.py"):
        shutil.copy(CHECKOUT / name, copy)
    return copy


def wheel(source):
    run(*PIP, "wheel", *OFFLINE, "--wheel-dir", source.parent, source)
    return next(source.parent.glob("*.whl"))


def git_url(source):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (["init"], ["add", "."], ["-c", "commit.gpgsign=false", "commit", "-m", "All"]):
        run(*git, *words)
    return "git+" + source.as_uri()


@pytest.mark.parametrize("origin", [wheel, git_url])
def test_the_commands_work_outside_the_checkout(tmp_path, source, origin):
    site, home = tmp_path / "site", tmp_path / "home"
    run(*PIP, "install", *OFFLINE, "--no-compile", "--target", site, origin(source))
    source.rename(tmp_path / "gone")
    home.mkdir()
    assert list(site.glob("*/lampcard*")), "the lampcard command was not installed"
    mock = MockBoard(tmp_path / "board")
    with mock.serve() as url:
        commands = [["build", "out"], ["flash", "--port", url], ["simulate"]]
        words = json.dumps([command + SMALL for command in commands])
        environment = os.environ | {"PYTHONPATH": str(site)}
        said = run(sys.executable, "-c", SESSION, words, cwd=home, env=environment)
    assert all(Path(file).is_relative_to(site) for file in json.loads(said.splitlines()[-1]))
    assert "the display is running" in said
    built = files_in(home / "out")
    assert mock.files() == built
    assert built.keys() == tree.micropython().keys() | {"lampcard.json"}
    assert built["main.py"] == tree.micropython()["main.py"]
    assert (home / "lampcard-sim.png").read_bytes().startswith(b"\x89PNG")
