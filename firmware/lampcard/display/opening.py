"""From keywords to a running display: check everything, then claim, then start."""

from ..ports import port
from ..ports.memory import TemporaryCode, expect, free_bytes
from .registry import OPEN, chip_of, plan_now

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..chips.driver import Driver
    from ..config.types import Settings
    from ..planning.layout import Layout
    from .device import Device


def lay_out(profile: object, overrides: dict) -> "tuple[Layout, Settings]":
    """What `lampcard.open` was asked for, worked out for this board. Nothing is claimed."""
    with TemporaryCode():
        settings = _resolve(profile, overrides)
    with TemporaryCode():
        layout = chip_of(settings).layout(settings)
    expect(layout.ram_bytes(1))
    for name, gpio in layout.wires.signals.items():
        if gpio in port.WIFI_PINS:
            raise ValueError("pins: %s is on GP%d, which this board's wifi uses" % (name, gpio))
    return layout, settings


def _resolve(profile: object, overrides: dict) -> "Settings":
    from ..chips.profile import resolve

    return resolve(profile, overrides)


def stop_orphans() -> None:
    """Stop what a display left running before the last soft reset."""
    if port.OUTLIVES_RESET:
        from ..ports.recovery import recover

        recover()


def start(profile: object, overrides: dict) -> "Device":
    if not OPEN:  # first, since a row may be lit: not every build runs boot.py
        with TemporaryCode():
            stop_orphans()
    try:
        layout, settings = lay_out(profile, overrides)
        with TemporaryCode():
            plan = plan_now(layout, settings)
    except MemoryError:
        if not OPEN:
            raise
        raise MemoryError("too little RAM beside the open display; call lampcard.release() first")
    with TemporaryCode():
        kind = chip_of(plan.settings).driver()
    replaced = [old for old in OPEN if old._uses_any(layout.wires.pins)]
    needed = layout.ram_bytes(plan.least_frames)
    free = free_bytes() + sum(old._ram_bytes for old in replaced)
    if needed > free:
        raise _too_big(needed, "%d are free" % free)
    while replaced:
        replaced.pop().deinit()
    for roomy in (True, False):  # a frame buffer that is only wanted may take the last large gaps
        try:
            return _started(kind(layout, plan, plan_now, roomy))
        except MemoryError:
            pass
    pieces = "%d are free, in smaller pieces; reset the board, and open it first"
    raise _too_big(needed, pieces % free_bytes())


def _started(driver: "Driver") -> "Device":
    front: type[Device]
    expect(0)
    driver.open()
    try:
        if driver.layout.picture.width:
            from .canvas import Canvas as front
        else:
            from .strip import Strip as front
        return front(driver)
    except BaseException:
        driver.release()
        raise


def _too_big(needed: int, free: str) -> MemoryError:
    return MemoryError("this display needs %d bytes of RAM, and %s" % (needed, free))
