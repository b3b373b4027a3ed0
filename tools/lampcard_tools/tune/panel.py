"""The display on a board, real or simulated, changed through a few fixed scripts.

A value never becomes part of a script's code. It travels as JSON, in hex.
"""

from __future__ import annotations

import ast
import contextlib
import json
from pathlib import Path
from typing import Any

from .. import options
from ..board import link, places, saved, scripts
from ..options import Settings
from ..sim.board import Board

_IMPORTS = "import lampcard,json,binascii\n"
_ATTACH = """\
from lampcard.display.device import OPEN as _lc
if globals().get('display') not in _lc:
 display=_lc[-1] if _lc else lampcard.open()
"""
_REOPEN = """\
_lc=display._settings,_lc
display.deinit()
try:
 display=lampcard.open(_lc[0],**_lc[1])
except Exception:
 display=lampcard.open(_lc[0])
 raise
"""
_ACTIONS = {
    "tone": "setattr(display,_lc[0],_lc[1])\n",
    "register": "setattr(display.registers,_lc[0],_lc[1])\n",
    "configure": "display.configure(**_lc)\n",
    "reopen": _REOPEN,
    "open": "display=lampcard.open(**_lc)\n",
    "pattern": "display.pattern(_lc,0) if hasattr(display,'pattern') else display._test_card()\n",
    "save": "display.save()\n",
    "look": "",
}
# A pixel map may be a long table. No control changes it, so it is read once.
_REPORT = """\
_lc=display._settings
print((display._driver.plan.clock_hz,{_:_lc[_] for _ in _lc if _!='pixel_map'}))
"""
_MAP = """\
_lc=display._settings.get('pixel_map')
print(repr(_lc) if _lc is None or type(_lc) is str else len(_lc))
"""
_MAP_PIECE = 256


def _as_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {f"0x{k:02X}" if isinstance(k, int) else k: _as_json(v) for k, v in value.items()}
    return value


class Panel:
    """``name`` is for the user. A refusal raises link.BoardFault, and a lost board UserError."""

    name = ""
    _map: Any = None

    def attach(self) -> None:
        """Find the open display, or open the saved profile."""
        self._run(_IMPORTS + _ATTACH)
        self._map = size = ast.literal_eval(self._run(_MAP).strip())
        if isinstance(size, int):
            self._map = []
            for at in range(0, size, _MAP_PIECE):
                piece = f"print(list(_lc[{at}:{at + _MAP_PIECE}]))"
                self._map += ast.literal_eval(self._run(piece).strip())

    def do(self, action: str, data: Any = None) -> tuple[int, Settings]:
        """Returns the system clock and the display's settings afterwards, not yet cleaned."""
        packed = json.dumps(_as_json(data), allow_nan=False).encode().hex()
        script = f"_lc=json.loads(binascii.unhexlify('{packed}'))\n" + _ACTIONS[action] + _REPORT
        clock_hz, settings = ast.literal_eval(self._run(script).strip().rpartition("\n")[2])
        return clock_hz, settings | {"pixel_map": self._map}

    def afresh(self, keywords: Settings) -> tuple[int, Settings]:
        """Open with ``keywords`` after a soft reset, which alone joins up a heap in pieces."""
        self._reset()
        self._run(_IMPORTS)
        return self.do("open", keywords)

    def saved(self) -> Settings | None:
        raise NotImplementedError

    def save(self, settings: Settings) -> None:
        self.do("save")

    def close(self) -> None:
        """Leave the board running."""

    def _reset(self) -> None:
        self._run(scripts.RELEASE)

    def _run(self, script: str) -> str:
        raise NotImplementedError


class LinkedPanel(Panel):
    def __init__(self, port: str | None, drive: Path | None) -> None:
        self._port, self._drive = port, drive
        self._exits = contextlib.ExitStack()

    def attach(self) -> None:
        self.close()
        self._link = self._exits.enter_context(link.connect(self._port))
        self.name = f"{self._link.runtime}, at {self._link.port}"
        super().attach()
        self._link.keep_display()

    def saved(self) -> Settings | None:
        return saved.settings_in(saved.read(places.BoardFiles(self._link)))

    def save(self, settings: Settings) -> None:
        if self._link.runtime.name != "circuitpython":
            return super().save(settings)
        place = places.of_board(self._link, self._drive)  # it cannot write its own drive
        saved.write(place, settings, saved.read(place))
        place.flush()

    def close(self) -> None:
        self._exits.close()

    def _reset(self) -> None:
        self._link.reset()

    def _run(self, script: str) -> str:
        return self._link.run(script)


class SimulatedPanel(Panel):
    name = "a simulated board"

    def __init__(self, board: Board, settings: Settings) -> None:
        self.board = board
        self._printed: list[str] = []
        board.path(saved.NAME).write_text(options.profile_text(settings), encoding="utf-8")
        board.builtins["print"] = lambda *parts, **_: self._printed.append(
            " ".join(map(str, parts))
        )

    def _run(self, script: str) -> str:
        self._printed.clear()
        try:
            self.board.run(script)
        except (ValueError, MemoryError, OSError) as error:
            raise link.BoardFault(f"{type(error).__name__}: {error}") from None
        return "\n".join(self._printed)

    def saved(self) -> Settings | None:
        return saved.settings_in(saved.read(places.Folder(self.board.root)))
