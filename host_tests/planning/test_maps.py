"""Pixel maps, seen at the pins."""

import zlib

import numpy as np
import pytest

from lampcard.chips.profile import design, resolve
from lampcard.planning.pixel_maps import TILES
from rig import SMALL, Rig

# (width, height, lane sets, scan, CRC-32). The sum is over the pixel number of every matrix row
# and column, as little-endian int16, from the multiplexers of hzeller/rpi-rgb-led-matrix.
HZELLER = {
    "stripe": (64, 32, 2, 8, 0x1AE6AD12),
    "checkered": (64, 32, 2, 8, 0x9E03E6E5),
    "spiral": (64, 32, 2, 8, 0x9803494F),
    "z_stripe": (32, 16, 2, 4, 0x6A91FAEF),
    "zn_mirror_z_stripe": (32, 16, 2, 4, 0x9E666ECC),
    "coreman": (32, 32, 2, 8, 0xF36F7969),
    "kaler": (32, 16, 2, 2, 0xFFB6490F),
    "z_stripe_uneven": (32, 16, 2, 4, 0xFBFF93AF),
    "p10_128x4_z": (32, 16, 2, 2, 0x81CD0478),
    "qiangli_q8": (40, 20, 2, 5, 0xB2EA09EB),
    "inversed_z_stripe": (32, 16, 2, 4, 0xA162D800),
    "p10_outdoor_1": (32, 16, 2, 4, 0x11AB06B2),
    "p10_outdoor_2": (32, 16, 2, 4, 0xDA58245D),
    "p10_outdoor_3": (32, 16, 2, 4, 0x300CB140),
    "p10_coreman": (32, 16, 2, 2, 0x07C8A31D),
    "p8_outdoor": (40, 20, 2, 5, 0x2095C65B),
    "flipped_stripe": (64, 32, 2, 8, 0x4C965252),
    "p10_half_scan": (32, 16, 2, 2, 0x47006155),
    "p10_quarter_scan": (32, 16, 1, 4, 0xA8340D7A),
    "p3_outdoor": (64, 64, 2, 16, 0x69EEF0B7),
    "double_z": (64, 32, 2, 8, 0x6812118A),
    "p4_outdoor": (80, 40, 2, 10, 0xB9E29CE4),
}


def wired(**settings):
    """The pixel that each output lights, as [line, column], with lane set 2 below set 1.

    Each pixel carries its own number plus one, in red and green, so a dark output reads -1.
    """
    rig = Rig(SMALL, gamma=1, registers={"groups": 2}, **settings)
    numbers = np.arange(1, rig.display.width * rig.display.height + 1)
    rig.show(np.stack([numbers & 255, numbers >> 8, 0 * numbers], 1).astype("u1"))
    rig.frames(3)
    levels = rig.watch().frames[-1].levels
    return np.vstack([levels[f"R{n}"] + 256 * levels[f"G{n}"].astype(int) - 1
                      for n in "12" if f"R{n}" in levels])  # fmt: skip


@pytest.mark.parametrize("name", sorted(set(TILES) - {"plain"}))
def test_outdoor_maps_match_hzellers(name):
    width, height, sets, scan, crc = HZELLER[name]
    table = wired(width=width, height=height, lane_sets=sets, scan=scan, pixel_map=name)
    assert zlib.crc32(table.astype("<i2").tobytes()) == crc


def test_halves():
    left, right = np.hsplit(np.arange(4 * 32).reshape(4, 32), 2)
    assert (wired(width=32, height=4) == np.vstack([right, left])).all()
    swapped = wired(width=32, height=4, pixel_map="halves_swapped")
    assert (swapped == np.vstack([left, right])).all()


@pytest.mark.parametrize("mirror", [False, True])
@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_rotation_turns_the_picture_clockwise(rotation, mirror):
    height, width = (16, 8) if rotation % 180 else (8, 16)
    picture = np.arange(128).reshape(height, width)
    expected = np.rot90(picture[:, ::-1] if mirror else picture, -rotation // 90)
    assert (wired(width=width, height=height, rotation=rotation, mirror=mirror) == expected).all()


@pytest.mark.parametrize("serpentine", [False, True])
def test_chained_panels(serpentine):
    top, bottom = np.vsplit(np.arange(16 * 32).reshape(16, 32), 2)
    expected = np.hstack([top, np.rot90(bottom, 2) if serpentine else bottom])
    assert (wired(width=32, height=16, panels=(2, 2), serpentine=serpentine) == expected).all()


def test_unused_outputs_stay_dark():
    picture = np.arange(8 * 13).reshape(8, 13)
    assert (wired(width=13, unused=[0, 1, 9]) == np.insert(picture, [0, 0, 7], -1, axis=1)).all()


def test_a_tile_as_text():
    found = wired(scan=2, pixel_map="1:0>1 0:1>0")
    assert found[0, :8].tolist() == [32, 33, 1, 0, 34, 35, 3, 2]


def test_an_explicit_table():
    table = np.random.default_rng(0).permutation(128) - 1
    assert wired(pixel_map=table.tolist()).ravel().tolist() == table.tolist()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"pixel_map": "zigzag"}, "must be a tile like"),
        ({"pixel_map": "stripe"}, "must cover each pixel once"),
        ({"pixel_map": "0:0>99999999999"}, "must cover each pixel once"),
        ({"pixel_map": [0, 1]}, "has 2 entries"),
        ({"pixel_map": [128] * 128}, "entries run from -1 to 127"),
        ({"rotation": 45}, "must be 0, 90, 180 or 270"),
        ({"panels": [3, 1], "width": 16}, "dividing 16x8"),
        ({"unused": [40]}, "below 32"),
        ({"scan": 3}, "must divide the height"),
    ],
)
def test_bad_maps_are_refused(change, words):
    with pytest.raises(ValueError, match=words):
        design(resolve(SMALL, change), 125_000_000)
