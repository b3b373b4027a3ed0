"""Waveforms that lampcard did not make, against what their sources say. See docs/decode.md."""

import numpy as np
import pytest
from PIL import Image

import novastar_file
from analyser import decode, outside

RAW = ("--set", "gamma=1")


def has(profile, **settings):
    return profile.items() >= settings.items()


def test_a_plain_panel_with_junk_at_the_end(tmp_path):
    found = decode(outside("hub75.sr"), folder=tmp_path)
    assert has(found.profile, chip="cyt5024", width=32, height=32, scan=16, bits=11)
    assert "oe_polarity" not in found.profile and not found.broken
    assert found.figure("refresh rate").startswith("226.")
    assert found.figure("set aside").startswith("the last")


def test_ws2812(tmp_path):
    found = decode(outside("ws2812b_neopixel24_4mhz_snippet.sr"), folder=tmp_path)
    assert found.profile is None and "24 LEDs of 24 bits" in found.figure("looks like")


def test_icn2053(tmp_path):
    found = decode(outside("icn2053_64x64_50fps.sr"), folder=tmp_path)
    registers = {1: 0x1F70, 2: 0xFFFF, 3: 0x40F3, 4: 0, 5: 0}
    assert has(found.profile, chip="icn2053", width=64, height=64, scan=32, registers=registers)
    assert not found.broken and "Not a match" not in found.report


@pytest.mark.parametrize(
    ("name", "picture"),
    [
        ("Row 0_1_Horizontal_With_Vertical_Lines", "red_vertical_and_top_two_rows"),
        ("gradient_left_right_red_to_black", "gradient_left_right_red_to_black"),
    ],
)
def test_a_novastar_card_with_an_fm6373(tmp_path, name, picture):
    """Its settings file has a gamma of 2.8."""
    found = decode(outside(f"{name}.kvdat"), "--set", "gamma=2.8", folder=tmp_path)
    assert has(found.profile, chip="fm6373", width=128, height=64, scan=32, line_clocks=84)
    assert not found.flagged and "The margin is thin" in found.text
    sent = np.asarray(Image.open(outside(f"{picture}.png")).convert("RGB")).astype(int)
    assert np.abs(found.picture - sent)[sent > 40].max() <= 2
    assert found.picture[sent == 0].max() == 0


def test_the_cards_settings_file_has_the_registers_that_it_sends(tmp_path):
    source = outside("FM6373_DP32019B_128x64.rcfgx")
    imported = novastar_file.run(tmp_path, source.read_bytes()).profile
    assert has(imported, chip="fm6373", width=128, height=64, scan=32, row_driver="binary")
    seen = {}
    for path in outside("pixel_0.kvdat").parent.glob("pixel_*.kvdat"):
        seen |= decode(path, folder=tmp_path).profile["registers"]
    assert len(seen) >= 9 and seen.items() <= imported["registers"].items()


@pytest.mark.parametrize(
    ("name", "settings", "count", "registers"),
    [
        ("kkwestt", {"width": 128, "scan": 32, "row_driver": "binary"}, 13, {}),
        ("illia", {"width": 128, "scan": 32, "row_driver": "shift"}, 19, {4: 0x7F, 12: 0xD8}),
        ("diviart", {"width": 160, "scan": 40, "row_driver": "shift_blank"}, 13, {2: 0x27}),
        ("tearne", {"width": 128, "scan": 32, "row_driver": "binary"}, 13, {3: 0x7F, 12: 0x88}),
    ],
)
def test_dp3364s_drivers_that_lit_panels(tmp_path, name, settings, count, registers):
    found = decode(outside(f"{name}.sr"), *RAW, folder=tmp_path)
    assert has(found.profile, chip="dp3364s", **settings) and "double_edge" not in found.profile
    written = {k: v for k, v in found.profile["registers"].items() if isinstance(k, int)}
    assert len(written) == count and written.items() >= registers.items()
    assert not found.broken
    expected = Image.open(outside(f"{name}-expected-linear.png")).convert("RGB")
    assert (found.picture == np.asarray(expected)).all()
