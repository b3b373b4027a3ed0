"""lampcard show with a video file, and with raw frames."""

import contextlib
import gc
import io
import itertools
import re
import struct
import sys
import time
import tracemalloc
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

from lampcard_tools import cli
from lampcard_tools.board import feed
from lampcard_tools.media import video
from lampcard_tools.media.animation import Shape
from rig import noise

av = pytest.importorskip("av")
SCALING = video.Scaling((16, 8), "contain", "auto")


def film(path, pictures, rate=50, times=None, codec="ffv1", aspect=None):
    with av.open(str(path), "w") as container:
        stream = container.add_stream(codec, rate)
        stream.height, stream.width = pictures[0].shape[:2]
        stream.pix_fmt = "bgr0" if codec == "ffv1" else "yuv420p"
        if aspect:
            stream.codec_context.sample_aspect_ratio = Fraction(aspect)
        for picture, at in zip(pictures, times or itertools.count(), strict=False):
            frame = av.VideoFrame.from_ndarray(picture, "rgb24")
            frame.pts = at
            container.mux(stream.encode(frame))
        container.mux(stream.encode())
    return path


def greys(count):
    return [np.full((8, 16, 3), n % 256, "u1") for n in range(count)]


@pytest.fixture
def screen(monkeypatch):
    """Takes `cost` seconds over each frame."""
    made = SimpleNamespace(shape=Shape(16, 8, 3, 8), way="a wire", shown=[], times=[], cost=0)

    def send(buffer):
        made.shown.append(buffer)
        made.times.append(time.monotonic())
        time.sleep(made.cost)

    made.send, made.begin = send, lambda moving: None
    monkeypatch.setattr(feed, "connect", lambda port: contextlib.nullcontext(made))
    return made


def pipe(monkeypatch, data):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))


def test_a_film_plays_exactly_and_no_faster_than_its_rate(screen, tmp_path, capsys):
    pictures = [noise(8, 16, seed=n) for n in range(4)]
    began = time.monotonic()
    assert cli.main(["show", str(film(tmp_path / "a.mkv", pictures, 5)), "--once"]) == 0
    assert screen.shown == [picture.tobytes() for picture in pictures]
    assert screen.times[-1] - began >= 0.6
    said = capsys.readouterr().out
    assert "Playing a.mkv (16x8, 5 fps) at 16x8, over a wire" in said
    assert re.search(r"Showed 4 frames in [\d.]+ s, [\d.]+ a second; dropped 0", said)


def test_a_slow_board_drops_frames_and_ends_on_the_last(screen, tmp_path, capsys):
    screen.cost = 0.1
    assert cli.main(["show", str(film(tmp_path / "a.mkv", greys(30))), "--once"]) == 0
    numbers = [buffer[0] for buffer in screen.shown]
    assert numbers == sorted(set(numbers)) and numbers[-1] == 29 and len(numbers) <= 10
    assert f"dropped {30 - len(numbers)}." in capsys.readouterr().out


def test_uneven_timestamps_hold_and_count_on_through_repeats(tmp_path):
    made = video.Film(film(tmp_path / "a.mkv", greys(3), 10, times=[5, 6, 10]))
    cues = list(itertools.islice(made.cues(SCALING, once=False), 5))
    assert [cue.start for cue in cues[:3]] == pytest.approx([0, 0.1, 0.5])
    assert cues[4].start - cues[3].start == pytest.approx(0.1) and cues[3].start > 0.5
    assert [cue.picture()[0, 0, 0] // 257 for cue in cues] == [0, 1, 2, 0, 1]


def test_wide_pixels_are_shown_wide(tmp_path):
    white = [np.full((64, 64, 3), 255, "u1")] * 2
    for aspect, lit in ((1, 8), (2, 16)):
        made = video.Film(film(tmp_path / "a.mp4", white, codec="mpeg4", aspect=aspect))
        assert (next(made.cues(SCALING, True)).picture()[4, :, 1] > 60000).sum() == lit


def test_a_phones_note_of_rotation_is_followed(tmp_path):
    picture = np.zeros((64, 64, 3), "u1")
    picture[:32] = 255
    path = film(tmp_path / "a.mp4", [picture] * 2, codec="mpeg4")
    data = bytearray(path.read_bytes())
    at = data.index(b"tkhd") + 44  # ISO 14496-12's matrix, here for a quarter turn clockwise
    data[at : at + 20] = struct.pack(">5i", 0, 1 << 16, 0, -1 << 16, 0)
    path.write_bytes(data)
    shown = next(video.Film(path).cues(SCALING, True)).picture()
    assert (shown[:, 10] > 60000).all() and (shown[:, 5] < 5000).all()


def test_memory_does_not_grow_with_the_length(tmp_path):
    cues = video.Film(film(tmp_path / "a.mkv", greys(600))).cues(SCALING, True)
    used = []
    tracemalloc.start()
    try:
        for number, cue in enumerate(cues):
            cue.picture()
            if number in (99, 599):
                gc.collect()
                used.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert used[1] - used[0] < 40_000  # NumPy's caches fill a little


def test_a_film_that_is_cut_short_plays_as_far_as_it_goes(tmp_path):
    path = film(tmp_path / "a.mkv", [noise(8, 16, seed=n) for n in range(40)])
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    assert 10 < len(list(video.Film(path).cues(SCALING, True))) < 30


@pytest.mark.parametrize("name, data", [("a.mp4", b""), ("a.txt", b"words\n" * 999)])
def test_other_files_are_refused(screen, tmp_path, capsys, name, data):
    (tmp_path / name).write_bytes(data)
    assert cli.main(["show", str(tmp_path / name)]) == 1
    assert "nor a video" in capsys.readouterr().err


def test_a_missing_extra_is_named(screen, tmp_path, capsys, monkeypatch):
    path = film(tmp_path / "a.mkv", greys(2))
    monkeypatch.setitem(sys.modules, "av", None)
    assert cli.main(["show", str(path)]) == 1
    assert "pip install '.[video]'" in capsys.readouterr().err


def test_every_raw_frame_is_shown(screen, monkeypatch, capsys):
    screen.cost, frames = 0.01, [noise(8, 16, seed=n).tobytes() for n in range(9)]
    pipe(monkeypatch, b"".join(frames) + b"extra")
    assert cli.main(["show", "-"]) == 0
    assert screen.shown == frames and "5 bytes were left over" in capsys.readouterr().err


def test_raw_frames_of_another_size_are_scaled(screen, monkeypatch, capsys):
    small = noise(4, 8)
    pipe(monkeypatch, small.tobytes())
    assert cli.main(["show", "-", "--size", "8x4", "--fps", "30"]) == 0
    assert screen.shown == [small.repeat(2, 0).repeat(2, 1).tobytes()]
    pipe(monkeypatch, small.tobytes())
    assert cli.main(["show", "-"]) == 1
    assert "a frame of 16x8 in rgb24 is 384 bytes" in capsys.readouterr().err
