"""Which painter this board runs."""

from ..ports import port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..planning.layout import PixelFormat
    from .painter import Painter

_call = port.thumb_caller()
if _call:
    from .thumb_painter import ThumbPainter
elif port.VIPER:
    from .painter_viper import ViperPainter
else:
    from .painter_plain import PlainPainter


def best(buffer: memoryview, picture: "PixelFormat", pixels: bytearray) -> "Painter":
    if _call:
        return ThumbPainter(buffer, picture, pixels, _call)
    return (ViperPainter if port.VIPER else PlainPainter)(buffer, picture)
