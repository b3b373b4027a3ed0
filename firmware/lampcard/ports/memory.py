"""The one place that saves RAM: it alone unloads modules and calls the collector.

Code that only opens or retunes a display is imported inside `with TemporaryCode():`. A module
that a running display needs says ``RESIDENT = True``, and imports only such modules at its top.
"""

import gc
import sys
from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

RESIDENT = True

_GARBAGE_BYTES = 16_000
_AMPLE_BYTES = 60_000
_SPARE_WORDS = 576
_ANCHOR_WORDS = 100  # too many for the gaps in the full areas
_anchor: "tuple[None, ...]" = ()
_spares: "list[array[int]]" = []
_lingering: "list[str]" = []  # modules whose scope has ended
_depth = _expected = 0
_threshold = getattr(gc, "threshold", None)  # CircuitPython has none


class TemporaryCode:
    """On leaving, unloads our modules that were first imported inside and are not resident.

    Inside, collections are frequent. Left alone, garbage fills the whole heap before any is
    collected; what survives is then strewn across it, and no gap is wide enough for the pixels.
    Scopes nest, so steps that each have one need not hold each other's code. Import in a function
    that the scope calls: the frame that ran an import goes on holding the module.

    Loading is most of the time that a start takes. So while MicroPython has ample RAM, an inner
    scope leaves its code to the next one. ``linger`` lets an outermost scope do the same.
    """

    def __init__(self, linger: bool = False) -> None:
        self._linger = linger

    def __enter__(self) -> None:
        global _depth
        free = gc.mem_free() if _threshold else 0  # type: ignore[attr-defined]
        if not _ample(free):
            free = free_bytes()
        self._free = free
        self._before = [name for name in _temporary() if name not in _lingering]
        if _threshold:
            self._usual = _threshold()
            room = max(free - _expected, free // 10)  # beside the buffers that are to come
            _threshold(min(_GARBAGE_BYTES, room // 6))
        self._outer, _depth = _depth, _depth + 1

    def __exit__(self, *exception: object) -> None:
        global _depth
        _depth = self._outer
        if _threshold:
            _threshold(self._usual)
        _lingering[:] = [name for name in _temporary() if name not in self._before]
        if not (_ample(self._free) and (_depth or self._linger)):
            _unload()


def expect(size: int) -> None:
    """So many bytes of buffers are still to come. Code that lingers would cut up their room."""
    global _expected
    _expected = size


def _ample(free: int) -> bool:
    return bool(_threshold) and free - _expected > _AMPLE_BYTES


def _temporary() -> "Iterator[str]":
    """Lists of these stay short. A scope may end with no gap left for a list of all modules."""
    for name in sys.modules:
        if name.startswith("lampcard.") and not hasattr(sys.modules[name], "RESIDENT"):
            yield name


def _unload() -> None:
    _lingering.sort()
    while _lingering:
        name = _lingering.pop()
        package = name + "."  # which stays with its modules
        if name in sys.modules and not any(each.startswith(package) for each in sys.modules):
            parent, leaf = name.rsplit(".", 1)
            if hasattr(sys.modules.get(parent), leaf):
                delattr(sys.modules[parent], leaf)
            del sys.modules[name]
    if not _threshold:
        _anchor_the_heap()
    gc.collect()


def _anchor_the_heap() -> None:
    """Keep an object in the newest area of CircuitPython's heap.

    Its collector takes an area for empty if only the first block is in use, and frees it
    (gc_sweep_free_blocks in py/gc.c). Unloading code can leave an area so.
    """
    global _anchor
    try:
        new = (None,) * _ANCHOR_WORDS
    except MemoryError:
        return
    if not _anchor or id(new) > id(_anchor):
        _anchor = new


def forget(owner: object, name: str) -> None:
    """Delete an attribute. After a plain `del`, its empty slot would still hold the value."""
    setattr(owner, name, None)
    delattr(owner, name)


def set_aside(count: int) -> None:
    """Hold gaps open for `words`. Loading code can cut all that is free into smaller blocks."""
    _spares[:] = [array("I", range(_SPARE_WORDS)) for _ in range(count)]


def words(count: int) -> "array[int]":
    """So many words, of any value. Making them from bytes would take twice the RAM."""
    if _spares and count > _SPARE_WORDS // 2:
        del _spares[-1]  # its gap is free once the heap is collected
    return array("I", range(count))


def free_bytes() -> int:
    """With no code left over from earlier scopes."""
    _unload()
    return gc.mem_free()  # type: ignore[attr-defined]
