"""Our FM6373 waveform and the model, beside a real card's. Some tests need LAMPCARD_CAPTURES."""

import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import novastar_card as card
from analyser import outside
from lampcard.chips.profile import builtin, design
from lampcard_tools.capture import reading
from lampcard_tools.models import fm6373
from rig import LINEAR, Rig, noise, scaled

CHANNELS = "A B C D E R1 G1 B1 R2 G2 B2 CLK LE ROW".split()
Y, X = np.mgrid[:64, :128]
PICTURE = noise(64, 128)


@pytest.fixture(scope="module")
def ours():
    """The pins from power-up, and what the model makes of them."""
    rig = Rig({"chip": "fm6373", "width": 128, "height": 64, "scan": 32}, **LINEAR)
    rig.show(PICTURE)
    rig.frames(3.1)
    return rig.trace(), rig.watch()


def captured(name):
    """The same of a capture. The model is told the registers, so that it applies every rule."""
    recording = reading.read(
        outside(name + ".kvdat"), lambda _: {pin: n for n, pin in enumerate(CHANNELS)}
    )
    result = fm6373.run(
        recording.trace,
        registers={red >> 8: red & 255 for red, _, _ in card.REGISTERS},
        resolution_ns=recording.sample_ns,
        from_power_up=False,
    )
    assert result.violations == [] and result.chips == 8
    written = card.words(result.writes)
    assert card.words(result.sent) == card.in_keys(*written) and written[0] in card.REGISTERS
    return recording.trace, result


def assert_is_the_cards_frame(le, row):
    assert le.widths == card.LE_WIDTHS and le.starts[:9] == card.LE_STARTS
    assert row.widths == card.ROW_WIDTHS and row.starts[0] == card.FIRST_ROW
    assert np.median(np.diff(row.starts)) == min(np.diff(row.starts)) == card.LINE_CLOCKS


def test_our_frame_has_the_cards_commands_and_pulses(ours):
    assert_is_the_cards_frame(*card.last_frame(ours[0], whole=True))


def test_our_registers_are_the_cards_in_its_order_and_its_key_words(ours):
    wanted = [word for register in card.REGISTERS * 2 for word in card.in_keys(register)]
    sent = card.words(ours[1].sent)
    assert len(sent) > 5 * 47 and sent == wanted[: len(sent)]


def test_our_pixels_have_the_cards_order_and_range(ours):
    frame = [frame for frame in ours[1].frames if frame.complete][-1]
    assert np.array_equal(card.picture(frame.levels), scaled(PICTURE, card.WHITE))
    assert np.array_equal(card.picture(frame.light) / 64, card.picture(frame.levels))


def test_we_reach_the_cards_rates_within_a_tenth_of_its_clock(ours):
    result = ours[1]
    assert result.refresh_hz >= card.REFRESH_HZ and result.fps >= 59
    assert result.dclk_period_min_ns == result.dclk_period_max_ns >= 1e9 / 1.1 / 10.4e6
    pico_2 = design(builtin("fm6373-128x64"), 150_000_000)[1].timing
    assert pico_2.refresh_hz >= card.REFRESH_HZ and pico_2.dclk_hz <= 1.1 * 10.4e6


@pytest.mark.parametrize(
    ("name", "lit", "color"),
    [
        ("diagnal_lines", (X + Y) % 8 == 3, (1, 1, 1)),
        ("horizontal_lines_white", Y % 8 == 2, (1, 1, 1)),
        ("vertical_lines_white", X % 8 == 7, (1, 1, 1)),
        ("Row 0_1_Horizontal_With_Vertical_Lines", (Y < 2) | (X % 16 == 0), (1, 0, 0)),
    ],
    ids=["diagonal", "horizontal", "vertical", "comb"],
)
def test_a_captured_frame_has_these_figures_and_its_lines(name, lit, color):
    trace, result = captured(name)
    assert_is_the_cards_frame(*card.last_frame(trace, whole=False))
    assert result.dclk_hz == pytest.approx(card.DCLK_HZ, rel=1e-4)
    assert round(result.refresh_hz) == card.REFRESH_HZ
    assert np.array_equal(card.picture(result.waiting), card.WHITE * lit[..., None] * color)


@pytest.mark.parametrize(
    ("name", "published"),
    [
        ("gradient_circular_red", "circular_gradient_black_red"),
        ("gradient_left_right_red_to_black",) * 2,
        ("gradient_top_to_bottom_black_to_red",) * 2,
    ],
)
def test_a_captured_gradient_is_the_picture_published_with_it(name, published):
    """Those have another gamma, so the order of the shades is what must agree."""
    levels = card.picture(captured(name)[1].waiting)
    shades = np.asarray(Image.open(outside(published + ".png")).convert("RGB"))[..., 0]
    by_level = shades.ravel()[np.lexsort((shades.ravel(), levels[..., 0].ravel()))].astype(int)
    assert (np.diff(by_level) >= 0).all() and np.ptp(by_level) > 200
    assert not levels[..., 1:].any()


@pytest.mark.parametrize(
    ("name", "columns"),
    [("pixel_0", [0]), ("pixel_96_112_red", [96, 112]), ("pixel_111_112_red", [111, 112])],
)
def test_a_short_capture_has_the_pixels_that_it_is_named_for(name, columns):
    assert np.flatnonzero(captured(name)[1].waiting["R1"][0]).tolist() == columns


def test_the_registers_are_those_of_the_cards_settings_file():
    with zipfile.ZipFile(outside("FM6373_DP32019B_128x64.rcfgx")) as archive:
        xml = next(name for name in archive.namelist() if name.endswith(".xml"))
        root = ElementTree.fromstring(archive.read(xml))
    colors = [root.find(f".//{color}Property/RegValue") for color in ("Red", "Green", "Blue")]
    words = [tuple(int(word.text) for word in each) for each in zip(*colors, strict=True)]
    assert words[: int(root.findtext(".//RegGroupCnt"))] == card.REGISTERS
