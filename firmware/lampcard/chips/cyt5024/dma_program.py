"""The DMA program of a shift-register board."""

from ...ports import port
from ..dma_program import DmaProgram

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

RESIDENT = True

LIGHT, SHIFT = 0, 1  # the machines


class PlaneProgram(DmaProgram):
    """Each refresh copies ``weights``, whose address is at ``blocks[weights_at]``."""

    def __init__(self, blocks: "array[int]", weights_at: int, weights: "array[int]") -> None:
        super().__init__()
        self._blocks, self._weights_at = blocks, weights_at
        self._weights = self._retired = weights

    def reweigh(self, weights: "array[int]") -> None:
        """DMA may be reading the old ones, so they are kept until the next change."""
        self._blocks[self._weights_at] = port.address(weights)
        self._retired, self._weights = self._weights, weights
