"""save() loses no profile that it does not supersede."""

import pytest

from lampcard.chips.profile import builtin
from lampcard_tools import options
from lampcard_tools.sim.board import Board

TUNED = builtin("dp3364s-64x32") | {"registers": {8: 100}}
OTHER = builtin("hub75-64x32") | {"bits": 6}


def text(settings):
    return options.profile_text(settings)


def after(first, *saves):
    """The copies that are on a board after these saves."""
    board = Board()
    board.path("lampcard.json").write_text(first)
    for settings in saves:
        board.module("lampcard.chips.saving").save(settings, "/lampcard.json")
    files = {path.name[9:-5]: path.read_text() for path in board.root.iterdir()}
    assert files.pop("") == text(saves[-1])
    return files


def test_another_panels_profile_outlasts_later_saves():
    turned = OTHER | {"rotation": 90, "width": 32, "height": 64}
    assert after(text(TUNED), OTHER, OTHER, OTHER | {"bits": 7}, turned) == {"old": text(TUNED)}


def test_a_third_panel_moves_the_first_aside():
    found = after(text(TUNED), OTHER, builtin("sm16705pd-60"), builtin("hub75-64x64"))
    assert found == {"old": text(OTHER), "old2": text(TUNED)}


def test_going_back_and_forth_makes_no_more_copies():
    assert len(after(text(TUNED), *[OTHER, TUNED] * 4)) <= 3


def test_tuning_makes_no_copy():
    assert after(text(TUNED), TUNED | {"registers": {8: 90, 9: 1}, "gamma": 2}) == {}


@pytest.mark.parametrize(
    "first",
    [text(TUNED | {"gamma": 2}), "// mine\n" + text(TUNED), '{"version": 2}', '{"chip": '],
    ids=["more settings", "comments", "newer", "broken"],
)
def test_what_would_be_lost_is_kept(first):
    assert after(first, TUNED) == {"old": first}


def test_a_profile_left_by_a_power_cut_is_kept_too():
    board = Board()
    board.path("lampcard.json.new").write_text(text(TUNED))
    board.module("lampcard.chips.saving").save(OTHER, "/lampcard.json")
    assert board.path("lampcard.old.json").read_text() == text(TUNED)


def test_with_no_room_to_read_it_the_old_profile_is_kept_anyway():
    board = Board()
    board.module("lampcard.chips.backups").free_bytes = lambda: 9000
    board.path("lampcard.old.json").write_text(text(TUNED))
    board.path("lampcard.json").write_text(text(OTHER))
    board.module("lampcard.chips.saving").save(OTHER | {"bits": 7}, "/lampcard.json")
    copies = [board.path(f"lampcard.{name}.json").read_text() for name in ("old", "old2")]
    assert copies == [text(TUNED), text(OTHER)]


def test_a_display_saves_that_way(capsys):
    board = Board()
    board.path("lampcard.json").write_text(text(TUNED))
    display = board.lampcard.open("sm16705pd-60", name="Shelf")
    display.save()
    display.brightness = 0.5
    display.save()
    assert board.path("lampcard.old.json").read_text() == text(TUNED)
    assert capsys.readouterr().out.count("kept as /lampcard.old.json") == 1
    assert '"name": "Shelf"' in board.path("lampcard.json").read_text()
