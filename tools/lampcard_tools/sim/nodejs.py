"""Finds Node and the npm package rp2350js, which it installs in the cache on first use."""

from __future__ import annotations

import functools
import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from ..errors import UserError
from . import images

SCRIPTS = Path(__file__).with_name("node")
_PACKAGE = "rp2350js"


def _version() -> str:
    return json.loads((SCRIPTS / "package.json").read_text())["dependencies"][_PACKAGE]


def _holds_it(modules: Path) -> bool:
    manifest = modules / _PACKAGE / "package.json"
    return manifest.is_file() and json.loads(manifest.read_text())["version"] == _version()


def _install(modules: Path) -> None:
    """Elsewhere first, so that tests running side by side never find half a package."""
    wanted = f"{_PACKAGE}@{_version()}"
    npm = shutil.which("npm")
    if not npm:
        raise UserError(f"runtime images need npm, to install {wanted}")
    modules.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=modules.parent) as folder:
        options = ["--prefix", folder, "--ignore-scripts", "--no-audit", "--no-fund"]
        result = subprocess.run([npm, "install", *options, wanted], capture_output=True, text=True)
        if result.returncode:
            raise UserError(f"npm could not install {wanted}:\n{result.stderr.strip()}")
        if not _holds_it(modules):
            shutil.rmtree(modules, ignore_errors=True)
            Path(folder, "node_modules").rename(modules)


@functools.cache
def find() -> tuple[str, Path]:
    """The `node` program, and the folder that holds rp2350js. Raises UserError without them."""
    node = shutil.which("node")
    if not node:
        raise UserError("runtime images need Node 18 or newer, and `node` is not on the path")
    cached = images.folder() / "node_modules"
    named = [Path(part) for part in os.environ.get("NODE_PATH", "").split(os.pathsep) if part]
    for modules in [*named, cached]:
        if _holds_it(modules):
            return node, modules
    _install(cached)
    return node, cached
