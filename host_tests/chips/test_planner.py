"""The planner, against the formulas of the datasheets' 10.7 and 10.8, and `lampcard plan`."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lampcard.chips.profile import design, resolve
from lampcard.config import profiles
from lampcard_tools.cli import main
from rig import Rig


def plan(profile="dp3364s-128x64", clock_hz=125_000_000, **asked):
    return design(resolve(profile, asked), clock_hz)[1]


def test_with_nothing_asked_it_stays_at_the_proven_point():
    found = plan()
    assert [found.registers[a][0] for a in range(2, 7)] == [0x1F, 0x3F, 0x3F, 0x04, 0x42]
    assert (found.timing.line_clocks, found.timing.levels) == (128, 8192)
    assert found.timing.dclk_hz == 125e6 / 8


@pytest.mark.parametrize(
    ("profile", "asked"),
    [("dp3252-64x32", {}), ("dp3364s-128x64", {"bits": 14, "width": 16})],
)
def test_the_headline_rate_on_the_pins(profile, asked):
    rig = Rig(profile, refresh_hz=7680, **asked)
    rig.frames(2.2)
    result = rig.watch()
    assert result.refresh_hz >= 7680 and result.dclk_hz <= 25e6
    assert "bits" not in asked or result.frames[-1].ceiling == 2**14 - 1


def test_sixteen_bits_on_a_dp3252():
    assert plan("dp3252-64x32", bits=16).timing.levels == 65536


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(
    profile=st.sampled_from(["dp3364s-128x64", "dp3364s-160x80", "dp3252-64x32"]),
    mode=st.sampled_from(["frame_sync", "high_grey_sync", "high_grey_async", "low_grey"]),
    clock_mhz=st.integers(48, 250),
    asked=st.fixed_dictionaries(
        {},
        optional={
            "fps": st.integers(10, 400),
            "refresh_hz": st.integers(500, 20000),
            "bits": st.integers(6, 14),
        },
    ),
)
def test_a_plan_meets_the_request_or_names_one_that_works(profile, mode, clock_mhz, asked):
    try:
        found = plan(profile, clock_mhz * 1_000_000, mode=mode, **asked)
    except ValueError as error:
        if nearest := re.match(r"(\w+)=.*nearest that works is (\d+)", str(error)):
            asked = asked | {nearest[1]: int(nearest[2])}
        else:
            pair = re.search(r"refresh_hz=(\d+) with fps=(\d+) works", str(error))
            asked = {"refresh_hz": int(pair[1]), "fps": int(pair[2])}
        found = plan(profile, clock_mhz * 1_000_000, mode=mode, **asked)
    timing, reg = found.timing, {address: values[0] for address, values in found.registers.items()}
    gclks = 2 * ((reg[5] >> 4) + 1) + 2 * ((reg[5] & 15) + 1) + 4 * (reg[4] + 1)
    assert timing.line_clocks >= gclks / ((reg[6] & 7) + 1)
    assert timing.dclk_hz <= 25e6
    assert timing.refresh_hz >= asked.get("refresh_hz", 0)
    assert timing.refresh_hz <= timing.dclk_hz / (timing.line_clocks * (reg[2] + 1))
    assert timing.fps >= asked.get("fps", 0) * 0.999
    assert 2 ** asked.get("bits", 0) <= timing.levels <= 4 * (reg[4] + 1) * (reg[3] + 1)


@pytest.mark.parametrize("name", profiles.every())
def test_every_built_in_profile_plans_and_is_listed(name, capsys):
    assert main(["plan", "--profile", name]) == 0
    assert "ram_bytes" in capsys.readouterr().out
    assert main(["profiles"]) == 0
    assert re.search(rf"^{name} .*\[.+\]$", capsys.readouterr().out, re.MULTILINE)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("", "current_ma    14.6 14.6 14.6"),  # 8.3: 76.4 uA x 191
        ("--rext-ohms 3000 --set registers.0x08=0x7F", "current_ma    6.0"),  # 8.2
        ("--current-ma 10", "current_ma    10.0"),
        ("--vds 1", "dissipation   0.10 W"),  # 4.69 mA x 5 V + 14.6 mA x 1/3 x 1 V x 16
        ("--ambient-c 85", "QFN24         ok: at most 1.56 W"),
        ("--profile hub75-64x32 --current-ma 20", "rext_ohms     930"),
        ("--profile hub75-64x32 --rext-ohms 620", "current_ma    30.0"),
        ("--profile cyt5024-static --current-ma 45", "CYT5024A      TOO HOT"),
        ("--profile hub75-64x64", "  12  "),
        ("", "Size the supply by the peaks: 12 A"),  # 768 outputs of 14.6 mA
        ("--set width=512", "MicroPython: needs a Pico 2"),
    ],
)
def test_current_and_heat(words, expected, capsys):
    assert main(["plan", *words.split()]) == 0
    assert expected in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("--current-ma 30", "allows 25 mA"),
        ("--rext-ohms 500", "allows 25 mA"),
        ("--profile hub75-64x32 --current-ma 50", "1 to 45 mA"),
        ("--profile hub75-64x32 --rext-ohms 0", "45 to 1 mA"),
        ("--profile hub75-64x64 --set refresh_hz=5000", "nearest that works"),
        ("--profile dp3252-64x32 --set scan=32", "1 to 16"),
        ("--set bits=15", "at most 14"),
        ("--set scan", "KEY=VALUE"),
        ("--clock-mhz nan", "--clock-mhz"),
        ("--profile dp3364s-128x46", "did you mean dp3364s-128x64"),
        ("--profile absent.json", "absent.json: No such file"),
    ],
)
def test_the_impossible_is_refused(words, expected, capsys):
    assert main(["plan", *words.split()]) == 1
    assert expected in capsys.readouterr().err
