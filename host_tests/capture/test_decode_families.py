"""Chips with registers: each is named by its signature, and its profile sends the same again."""

import functools

import numpy as np
import pytest

from analyser import capture, decode, sample, save_sr
from rig import LINEAR, Rig, noise

PANEL = {"width": 16, "height": 8, "scan": 4} | LINEAR
CARDS = {
    "fm6373": {"scans": 5, "registers": {0x03: 0x1F, 0x1C: (0xC1, 0xB0, 0xA0)}},
    "icnd1065l": {"scans": 4, "row_driver": "shift_blank", "dclk_hz": 9_000_000},
    "icnd2055": {"scans": 4, "grey_bits": 16, "line_clocks": 150, "row_polarity": "low"},
    "sm16380sh": {"scans": 4, "row_lead_clocks": 12},
    "icn2053": {"fps": 2000, "refresh_hz": 8000, "registers": {2: (0x7F9C, 0x679C, 0x5F9C)}},
    "fm6363": {"fps": 900, "grey_bits": 14, "row_driver": "shift", "dclk_hz": 8_000_000},
    "fm6126a": {"bits": 4, "refresh_hz": 15_000, "registers": {1: (0x7FFF, 0x78FF, 0x7FFF)}},
    "icn2038s": {"bits": 4, "refresh_hz": 15_000, "latch_clocks": 0},
    "fm6127": {"bits": 4, "refresh_hz": 12_000, "row_driver": "ab"},
    "dp3246": {"bits": 4, "refresh_hz": 12_000, "registers": {"gain": 0x80}, "brightness": 0.5},
}
PICTURE = noise(8, 16) // 17 * 17


def shown(settings):
    rig = Rig(settings)
    rig.show(PICTURE)
    rig.frames(4.5)
    return rig


@functools.cache
def card(chip):
    return shown({"chip": chip} | PANEL | CARDS[chip])


@pytest.mark.parametrize("chip", CARDS)
def test_the_profile_reproduces_the_card(tmp_path, chip):
    theirs = card(chip)
    found = capture(tmp_path, theirs.trace(), 100e6, "--set", "gamma=1", jitter=0.2)
    assert not found.flagged and "Not a match" not in found.report, found.report
    assert found.profile["chip"] == chip
    assert np.abs(found.picture - PICTURE).max() <= 2

    ours = shown(found.profile)
    ours.lamp = theirs.lamp
    sent, again = theirs.watch(), ours.watch()
    assert again.registers == sent.registers
    assert (theirs.lamp.seen(again) == theirs.lamp.seen(sent)).all()
    if "bits" in CARDS[chip]:  # OE's widths are known only to a sample.
        assert again.clk_hz == sent.clk_hz
        assert again.weights == pytest.approx(sent.weights, rel=0.03)
        assert again.refresh_hz == pytest.approx(sent.refresh_hz, rel=0.02)
        assert found.profile.get("latch_clocks") == CARDS[chip].get("latch_clocks")
    else:
        assert np.array_equal(ours.trace().times, theirs.trace().times)
        assert np.array_equal(ours.trace().levels, theirs.trace().levels)


@pytest.mark.parametrize(
    ("chip", "named"), [("fm6373", "fm6373"), ("fm6363", "fm6363"), ("dp3246", "fm6126a")]
)
def test_a_capture_that_misses_the_power_up(tmp_path, chip, named):
    trace = card(chip).trace()
    start = trace.end - 2.6e9 / getattr(card(chip).display.timing, "fps", 12_000)
    found = capture(tmp_path, trace, 50e6, start=start)
    assert found.profile["chip"] == named and not found.flagged, found.report
    assert ("not written in the capture" in found.text) == (chip != "fm6363")


@pytest.mark.parametrize(
    ("chip", "wrong"), [("fm6373", "dp3364s"), ("icn2053", "fm6363"), ("fm6126a", "icn2053")]
)
def test_naming_another_family_gives_no_profile(tmp_path, chip, wrong):
    found = capture(tmp_path, card(chip).trace(), 50e6, "--chip", wrong)
    assert found.profile is None and f"the waveform of a {chip.upper()}" in found.text


def test_key_words_with_no_row_channel(tmp_path):
    found = capture(tmp_path, card("fm6373").trace(), 50e6, drop=("ROW",))
    assert found.profile["chip"] == "fm6373"
    assert float(found.figure("frame rate")[:-3]) == pytest.approx(
        card("fm6373").display.timing.fps, rel=0.001
    )


def test_key_words_around_a_strangers_registers_take_a_named_chip(tmp_path):
    strange = dict.fromkeys(range(0x30, 0x60), 0x5A)
    trace = shown({"chip": "icnd2055", "scans": 4, "registers": strange} | PANEL).trace()
    found = capture(tmp_path, trace, 50e6)
    assert found.profile is None and "not those of a known chip" in found.text
    assert capture(tmp_path, trace, 50e6, "--chip", "ICND2055AP").profile["registers"][0x5F] == 0x5A


def test_another_count_of_gclk_is_another_chip(tmp_path):
    wires = sample(card("icn2053").trace(), 50e6)
    rises, falls = (np.flatnonzero(np.diff(wires["OE"]) == step) + 1 for step in (1, -1))
    for n in range(len(falls) - 1):
        if n % 138 >= 131:
            wires["OE"][rises[n] : falls[n]] = 0
    found = decode(save_sr(tmp_path / "a.sr", wires, 50e6))
    assert (
        found.profile is None
        and "131 GCLK pulses a line on OE, such as the SM16380SC" in found.text
    )


def fuzz(folder, seeds):
    for seed in seeds:
        rng, chip = np.random.default_rng(seed), list(CARDS)[seed % len(CARDS)]
        trace = card(chip).trace()
        start = rng.choice([0, rng.uniform(0, trace.end * 0.9)])
        end = min(start + rng.choice([5e3, 1e5, 7e5]), trace.end)
        wires = sample(trace, 40e6, start=start, end=end)
        for name in rng.choice(list(wires), rng.integers(0, 3)):
            other = wires[rng.choice(list(wires))]
            glitches = rng.random(len(other)) < rng.choice([0.0005, 0.02])
            wires[name] = [other, 0 * other, 1 - wires[name], wires[name] ^ glitches][
                rng.integers(4)
            ]
        kept = {name: bits for name, bits in wires.items() if name == "CLK" or rng.random() < 0.9}
        flags = ["--chip", chip] * int(rng.integers(2))
        yield decode(save_sr(folder / "fuzz.sr", kept, 40e6), *flags)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_fuzz_gives_a_report_or_a_message(tmp_path):
    for found in fuzz(tmp_path, range(60)):
        assert "lampcard: " in found.error if found.status else "Broken limits" in found.report
