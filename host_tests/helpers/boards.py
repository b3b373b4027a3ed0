"""A small display of each chip, for the tests that go through every runtime and board."""

from rig import LINEAR, SMALL, Rig, noise, scaled

# Settings, the picture's shape, and the highest grey level.
DISPLAYS = {
    "dp3364s": (SMALL, (8, 16, 3), 511),
    "dp3252": (SMALL | {"chip": "dp3252"}, (8, 16, 3), None),
    "cyt5024": ({"chip": "cyt5024", "width": 16, "height": 8, "scan": 4}, (8, 16, 3), 255),
    "sm16705pd": ({"chip": "sm16705pd", "count": [3, 5], "pin": [2, 4]}, (1, 8, 5), 65535),
}


def lit(board, chip, **more):
    """A rig showing noise on this board, and the grey levels that the lamp should see."""
    settings, shape, ceiling = DISPLAYS[chip]
    rig, picture = Rig(settings | more, board, **LINEAR), noise(*shape)
    rig.show(picture)
    return rig, scaled(picture, ceiling or rig.display.timing.levels - 1)
