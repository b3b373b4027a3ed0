"""The test card, as the firmware draws it under CPython."""

import numpy as np

from rig import Rig


def card(width, height):
    rig = Rig({"chip": "dp3364s", "width": width, "height": height, "scan": height // 2})
    rig.display.pattern("card")
    picture = np.array(rig.display.buffer, np.uint8).reshape(height, width, 3)
    assert picture[5, 5].tolist() == [0x80] * 3  # the first of the bars
    return picture
