"""Holds a simulated board to the computer's clock, for a sender or a person at the prompt."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from typing import Any

from ..errors import UserError
from ..udp import UdpListener
from .board import Board

PROTOCOLS = {"ddp": "DDP", "sacn": "sACN", "artnet": "Art-Net"}


class Pace:
    def __init__(self, board: Board) -> None:
        self._board = board
        self.restart()

    def restart(self) -> None:
        """The two clocks agree now."""
        self._offset_ns = time.monotonic_ns() - self._board.now_ns

    def lag_ns(self) -> float:
        return time.monotonic_ns() - self._offset_ns - self._board.now_ns

    def hold_back(self) -> None:
        """Wait until the computer's clock has reached the board's."""
        time.sleep(max(-self.lag_ns() / 1e9, 0))

    def catch_up(self) -> None:
        self._board.clock.sleep(max(self.lag_ns(), 0))


class _Listener(UdpListener):
    def __init__(self, board: Board, port: int) -> None:
        super().__init__(port)
        self._pace = Pace(board)

    def __enter__(self) -> UdpListener:
        print(self, flush=True)
        self._pace.restart()
        return self

    def read(self, milliseconds: int) -> int:
        self._pace.hold_back()
        size = super().read(milliseconds)
        self._pace.catch_up()
        return size


def listen_on_loopback(board: Board, chosen: int | None) -> None:
    """Give the firmware a UDP port in place of wifi: the chosen one, or else its protocol's."""

    def listener(number: int, credentials: Any) -> UdpListener:
        try:
            return _Listener(board, number if chosen is None else chosen)
        except UserError as error:
            if chosen is not None:
                raise
            print(f"{error}; taking another port", file=sys.stderr)
            return _Listener(board, 0)

    board.module("lampcard.ports").port.udp_listener = listener


def refuse_streams(board: Board) -> None:
    """Make the firmware say what is not simulated, where it would ask for a Pico W."""

    def refusal(text: str) -> Callable[..., None]:
        def refuse(*arguments: Any, **options: Any) -> None:
            raise NotImplementedError(text)

        return refuse

    port = board.module("lampcard.ports").port
    port.serial_line = refusal("a stream over USB is not simulated")
    port.udp_listener = refusal("a network stream is simulated only by lampcard simulate --quick")
