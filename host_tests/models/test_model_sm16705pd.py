import numpy as np
import pytest

from lampcard_tools.models import sm16705pd
from waves import Sm, rules

P, Q = np.random.default_rng(1).integers(0, 1 << 16, (2, 3, 5))
BLACK = 0 * P


def run(wave, **options):
    return sm16705pd.run(wave.trace(), count=3, **options)


def accepted(result):
    assert result.violations == []
    return [frame.accepted for frame in result.frames]


def test_the_waking_frame_is_discarded():
    result = run(Sm().frame(P).frame(Q))
    assert accepted(result) == [False, True]
    np.testing.assert_array_equal([frame.sent for frame in result.frames], [P, Q])
    np.testing.assert_array_equal([frame.shown for frame in result.frames], [BLACK, Q])
    assert (result.frames[0].start_ns, result.frames[0].bits) == (200_000, 240)
    assert (result.timing["t1h"], result.timing["period"]) == ((900, 900), (1200, 1200))
    assert not result.standby and "1 accepted" in result.report()


def test_each_chip_takes_its_own_bits():
    result = run(Sm().frame(P).frame([*P, *Q]).frame(Q[:1]))
    assert accepted(result) == [False, True, True]
    np.testing.assert_array_equal(result.shown, [Q[0], P[1], P[2]])


def test_nothing_shows_before_the_reset():
    result = run(Sm().frame(P).frame(P).frame(Q, reset=199_000))
    assert (accepted(result), result.pending_bits) == ([False, True], 240)
    np.testing.assert_array_equal(result.shown, P)


@pytest.mark.parametrize("sleeps", [False, True])
def test_black_may_sleep(sleeps):
    result = run(Sm().frame(P).frame(BLACK).frame(P).frame(P), black_sleeps=sleeps)
    assert accepted(result) == [False, True, not sleeps, True]


@pytest.mark.parametrize("mode, standby", [("00", False), ("01", True), ("10", False)])
def test_trailer(mode, standby):
    gains = "01110" * 5
    wave = Sm().frame(P, gains + "0011111").frame(P, gains + mode + "11111")
    result = run(wave, trailer_bits=32)
    assert (accepted(result), result.standby) == ([False, True], standby)
    assert result.frames[0].trailer == bytes.fromhex("739CE71F")
    np.testing.assert_array_equal(result.shown, BLACK if standby else P)
    assert rules(run(wave)) == {"bit_count"}


@pytest.mark.parametrize(
    "times, broken",
    [
        ({"zero": (200, 1000), "one": (1000, 200)}, set()),
        ({"zero": (400, 800), "one": (800, 19_999)}, set()),
        ({"zero": (199, 1100)}, {"t0h"}),
        ({"zero": (401, 900)}, {"t0h"}),
        ({"one": (799, 500)}, {"t1h"}),
        ({"one": (1001, 300)}, {"t1h"}),
        ({"zero": (400, 799)}, {"t0l", "period"}),
        ({"one": (1000, 199)}, {"t1l", "period"}),
        ({"zero": (300, 899)}, {"period"}),
        ({"zero": (300, 20_000)}, {"gap"}),
        ({"reset": 199_999}, {"gap"}),
    ],
)
def test_timing(times, broken):
    wave = Sm().frame(P, **times).frame(P)
    assert rules(run(wave)) == broken
    assert not rules(run(wave, resolution_ns=1))


def test_the_first_frame_needs_a_reset_too():
    assert rules(run(Sm(lead=100_000).frame(P))) == {"reset"}


def test_a_capture_may_start_and_end_anywhere():
    trace = Sm().frame(P).frame(Q).trace()
    for cut in np.linspace(1, 600_000, 50):
        assert not rules(sm16705pd.run(trace.between(0, cut), count=3))
        result = sm16705pd.run(trace.between(cut * 0.8), count=3, from_power_up=False)
        assert accepted(result) == [True]
        np.testing.assert_array_equal(result.shown, Q)


def test_absent_signal():
    assert rules(run(Sm().frame(P), signal="D1")) == {"missing_signal"}
