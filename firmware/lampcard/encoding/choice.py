"""Which encoder this board runs."""

from ..planning.layout import Layout
from ..ports import port
from .encoder import Encoder


def best(layout: Layout, pixels: bytearray) -> Encoder:
    call = port.thumb_caller()
    if call:
        from .thumb import ThumbEncoder
        from .thumb_kernel import generate

        return ThumbEncoder(generate(layout), pixels, call)
    if port.VIPER:
        from .encoder_viper import ViperEncoder

        return ViperEncoder(layout, pixels)
    from .twin import TwinEncoder

    return TwinEncoder(layout, pixels)
