"""`lampcard tune`: tune a panel from a page in the browser."""

from __future__ import annotations

import argparse
import asyncio
import contextlib
import threading
import webbrowser

from .. import options
from ..board import link, places
from ..errors import UserError
from ..sim.board import pico_for
from ..sim.quick import QuickBoard
from ..tune.panel import LinkedPanel, Panel, SimulatedPanel
from ..tune.server import Server
from ..tune.tuner import Tuner


def add_arguments(parser: argparse.ArgumentParser) -> None:
    link.add_port(parser)
    places.add_drive(parser)
    parser.add_argument(
        "--simulate", action="store_true", help="tune a simulated board, which has --profile saved"
    )
    options.add_profile(parser, "dp3364s-128x64")
    parser.add_argument("--no-browser", action="store_true", help="only print the page's address")


def _panel(arguments: argparse.Namespace) -> Panel:
    if not arguments.simulate:
        if arguments.profile or arguments.set:
            raise UserError("--profile and --set need --simulate; for a board, use lampcard flash")
        return LinkedPanel(arguments.port, arguments.drive)
    if arguments.port or arguments.drive:
        raise UserError("--simulate uses no board, so leave out --port and --drive")
    settings = options.settings(arguments)
    return SimulatedPanel(QuickBoard.pico(pico_for(*options.design(settings))), settings)


def run(arguments: argparse.Namespace) -> None:
    with contextlib.closing(_panel(arguments)) as panel:
        tuner = Tuner(panel)
        server = Server(tuner)
        print(server.address, flush=True)
        if not arguments.no_browser:
            print("Opening that page. Ctrl-C ends it, and leaves the board running.", flush=True)
            threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
        with contextlib.suppress(KeyboardInterrupt):
            asyncio.run(server.serve())
    if tuner.state()["lines"]:
        print("These changes are not saved:", *tuner.state()["lines"], sep="\n  ")
