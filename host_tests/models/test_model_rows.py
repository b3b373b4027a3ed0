import pytest

from lampcard_tools.errors import UserError
from lampcard_tools.models import rows
from waves import Wave, rules

PINS = "ABCDEFGH"


def sweep(kind, scan, order=None, flush=True):
    """A wave that selects rows in turn, and a time at which each is settled."""
    wave, times = Wave(PINS), []
    wave.flush(kind, scan if flush else 0)
    for row in order or list(range(scan)) * 2:
        wave.select(kind, row, wave.now + 100)
        wave.now += 2000
        times.append(wave.now - 500)
    return wave, times


@pytest.mark.parametrize("low", [False, True])
@pytest.mark.parametrize(
    "kind, scan",
    [
        ("none", 1),
        ("binary", 32),
        ("binary", 5),
        ("one_hot", 8),
        ("shift", 64),
        ("shift_blank", 40),
        ("sm5266", 32),
    ],
)
def test_each_row_comes_on_in_turn(kind, scan, low):
    wave, times = sweep(kind, scan)
    result = rows.run(wave.trace(PINS if low else ()), kind, scan=scan, select_active_low=low)
    assert [result.on_at(time) for time in times] == [[row] for row in range(scan)] * 2
    assert (result.on_at_end, result.unknown_at_end) == ([scan - 1], [])
    assert "Violations: none" in result.report()


def test_token_past_the_last_line_lights_nothing():
    assert rows.run(sweep("shift", 4, range(5))[0].trace(), "shift", scan=4).on_at_end == []


def test_power_up_content_is_unknown_but_no_fault_while_dark():
    result = rows.run(sweep("shift", 4, [0], flush=False)[0].trace(), "shift", scan=4)
    assert (result.on_at_end, result.unknown_at_end, rules(result)) == ([0], [1, 2, 3], set())


def test_two_rows_at_once():
    result = rows.run(sweep("shift", 4, [0, 0])[0].trace(), "shift", scan=4)
    assert rules(result) == {"rows_overlap"}
    wave = Wave(PINS)
    wave.hold(100, A=1)
    wave.hold(10, B=1)
    wave.hold(100, A=0)
    assert rules(rows.run(wave.trace(), "one_hot", scan=2)) == {"rows_overlap"}
    assert not rules(rows.run(wave.trace(), "one_hot", scan=2, resolution_ns=10))


@pytest.mark.parametrize(
    "setup, hold, high, broken",
    [
        (60, 60, 500, set()),
        (59, 60, 500, {"row_setup"}),
        (60, 59, 500, {"row_hold"}),
        (60, 60, 499, {"row_clock"}),
    ],
)
def test_dp32020_timing(setup, hold, high, broken):
    wave = Wave(PINS)
    wave.hold(100)
    wave.hold(setup, C=1)
    wave.hold(hold, A=1)
    wave.hold(high - hold, C=0)
    wave.hold(100, A=0)
    assert rules(rows.run(wave.trace(), "shift", scan=4)) == broken


def test_unknown_kind():
    with pytest.raises(UserError, match="one_hot"):
        rows.run(Wave(PINS).trace(), "ternary", scan=4)


@pytest.mark.parametrize("row", range(4))
def test_two_wire_rows_follow_a_whole_register_and_one_more_clock(row):
    wave = Wave("AB")
    wave.hold(100, A=1, B=1)
    for low in [False] * 5 + [n == row for n in (3, 2, 1, 0, 0)]:
        wave.hold(100, A=0, B=not low)
        wave.hold(100, A=1)
    result = rows.run(wave.trace(), "ab", scan=4)
    assert (result.on_at_end, result.unknown_at_end, rules(result)) == ([row], [], set())
    assert result.on_at(wave.now - 250) != [row]
