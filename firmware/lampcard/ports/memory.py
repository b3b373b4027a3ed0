"""The one place that saves RAM: it alone unloads modules and calls the collector.

Code that only opens or retunes a display is imported inside `with TemporaryCode():`. A module
that a running display needs says ``RESIDENT = True``, and imports only such modules at its top.
"""

import gc
import sys

RESIDENT = True

_GARBAGE_BYTES = 16_000
_threshold = getattr(gc, "threshold", None)  # CircuitPython has none


class TemporaryCode:
    """On leaving, unloads our modules that were first imported inside and are not resident.

    Inside, collections are frequent. Left alone, garbage fills the whole heap before any is
    collected; what survives is then strewn across it, and no gap is wide enough for the pixels.
    Scopes nest, so steps that each have one never hold each other's code.
    """

    def __enter__(self) -> None:
        self._before = list(sys.modules)
        gc.collect()
        if _threshold:
            self._usual = _threshold()
            _threshold(_GARBAGE_BYTES)

    def __exit__(self, *exception: object) -> None:
        if _threshold:
            _threshold(self._usual)
        kept = ""  # the name of the module that stayed last; a package stays with its modules
        for name in sorted(sys.modules, reverse=True):
            if not name.startswith("lampcard."):
                continue
            resident = hasattr(sys.modules[name], "RESIDENT") or kept.startswith(name + ".")
            if resident or name in self._before:
                kept = name
                continue
            parent, leaf = name.rsplit(".", 1)
            if hasattr(sys.modules.get(parent), leaf):
                delattr(sys.modules[parent], leaf)
            del sys.modules[name]
        gc.collect()


def free_bytes() -> int:
    gc.collect()
    return gc.mem_free()  # type: ignore[attr-defined]
