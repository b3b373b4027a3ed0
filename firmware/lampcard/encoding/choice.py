"""Which encoder this board runs."""

from ..planning.layout import Layout
from ..ports import port
from .encoder import Encoder

_call = port.thumb_caller()
if _call:
    from .thumb import ThumbEncoder
    from .thumb_kernel import generate
elif port.VIPER:
    from .encoder_viper import ViperEncoder
else:
    from .twin import TwinEncoder


def best(layout: Layout, pixels: bytearray) -> Encoder:
    if _call:
        return ThumbEncoder(generate(layout), pixels, _call)
    return (ViperEncoder if port.VIPER else TwinEncoder)(layout, pixels)
