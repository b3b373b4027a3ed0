"""What every encoder offers."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from ..planning.gamma import Table
    from .frame import Frame

RESIDENT = True

TABLE_WORDS = 257  # a channel's levels, or the knots between which 16-bit samples lie


class Encoder:
    """It is made for one layout, and for one buffer of pixels, which begin at BLACK_BYTES."""

    FAST = False  # whether it can encode between two uploads of a single frame buffer

    def prepare(self, tables: "list[Table]", old: "array[int] | None" = None) -> "array[int]":
        """The gamma tables in the form that `encode` takes. They may be written over ``old``."""
        raise NotImplementedError

    def encode(self, tables: "array[int]", frame: "Frame") -> int:
        """Fill the frame. If the layout tracks them, returns the bits of the lanes that are lit."""
        raise NotImplementedError
