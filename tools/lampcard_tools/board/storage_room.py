"""The room in a MicroPython board's file system, which is littlefs in blocks of 4 kB."""

from __future__ import annotations

from collections.abc import Mapping

from ..errors import UserError
from .link import Link
from .tree import PACKAGE

_BLOCK = 4096
_INLINE = 512  # a file up to this size lies in its folder's own blocks
_SPARE_BLOCKS = 4  # for a file's new copy, and a profile

# statvfs counts each folder's two blocks twice. This gives the bytes in all, those that are free,
# and those that files outside a folder take.
_SURVEY = """\
import os
def _lc(top,found):
 for name in os.listdir(top or '/'):
  path=top+'/'+name
  kind=os.stat(path)
  if kind[0]&0x4000:
   found[0]+=8192
   _lc(path,found)
  elif kind[6]>512 and not path.startswith({!r}):found[1]+=(kind[6]+4079)//4080*4096
 return found
_lc=os.statvfs('/'),_lc('',[0,0])
print((_lc[0][0]*_lc[0][2],_lc[0][0]*_lc[0][4]+_lc[1][0],_lc[1][1]))
"""


def _survey(board: Link) -> tuple[int, int, int]:
    return board.value(_SURVEY.format(f"/{PACKAGE}/"))


def free_bytes(board: Link) -> int:
    return _survey(board)[1]


def taken_by(tree: Mapping[str, bytes]) -> int:
    """About. A folder has pairs of blocks, and takes another pair when half of one is full."""
    blocks = 0
    entries: dict[str, int] = {}
    for path, data in tree.items():
        folder, _, name = path.rpartition("/")
        inline = len(data) <= _INLINE
        entries[folder] = entries.get(folder, 0) + 32 + len(name) + len(data) * inline
        blocks += 0 if inline else -(-len(data) // _BLOCK)
    return _BLOCK * (blocks + sum(2 * (1 + 2 * size // _BLOCK) for size in entries.values()))


def check(board: Link, tree: Mapping[str, bytes]) -> None:
    """Refuse a tree that cannot lie beside the user's own files."""
    total, _, own = _survey(board)
    lacking = taken_by(tree) + own + _SPARE_BLOCKS * _BLOCK - total
    if lacking > 0:
        raise UserError(
            f"the board's flash lacks {lacking // 1024} kB for the firmware, and nothing was"
            f" written. Your own files there take {own // 1024} kB: copy some off with mpremote,"
            " and delete them"
        )
