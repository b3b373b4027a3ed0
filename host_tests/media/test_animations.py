"""Layers, sprites and files that break off."""

import io
import random
import shutil
import struct
import subprocess

import numpy as np
import pytest
from PIL import GifImagePlugin, Image

from lampcard_tools.errors import UserError
from lampcard_tools.media import pictures
from rig import noise

BLACK, RED, GREEN, BLUE = COLORS = [(0, 0, 0), (255, 0, 0), (0, 255, 0), (0, 0, 255)]
MAGICK = shutil.which("magick") or shutil.which("convert")


@pytest.fixture
def read(tmp_path):
    def frames(data, size, *how):
        (tmp_path / "a").write_bytes(data)
        return np.array(
            [pixels / 257 for pixels, _ in pictures.frames(tmp_path / "a", *size, *how)]
        )

    return frames


def gif(size, layers):
    """A layer is (numbers in COLORS, place, disposal, the transparent number). Green is behind."""
    data = b"GIF89a" + struct.pack("<HHBBB", *size, 0x81, 2, 0) + bytes(sum(COLORS, ()))
    for numbers, place, disposal, clear in layers:
        image = Image.fromarray(np.array(numbers, "u1"))
        data += b"!\xf9\x04" + bytes([disposal << 2 | (clear is not None), 5, 0, clear or 0, 0])
        data += b"".join(GifImagePlugin.getdata(image, place))
    return data + b";"


def saved(images, kind, **more):
    file = io.BytesIO()
    images[0].save(file, kind, save_all=len(images) > 1, append_images=images[1:], **more)
    return file.getvalue()


@pytest.mark.parametrize(
    ("disposal", "left"), [(0, BLUE), (1, BLUE), (2, BLACK), (3, BLACK)], ids=str
)
def test_what_a_solid_first_frame_leaves(read, disposal, left):
    layers = [([[3, 3]], (0, 0), disposal, None), ([[2, 1]], (0, 0), 2, 2), ([[1]], (0, 0), 2, 1)]
    expected = [[[BLUE, BLUE]], [[left, RED]], [[BLACK, BLACK]]]
    assert np.array_equal(read(gif((2, 1), layers), (2, 1)), expected)


@pytest.mark.skipif(not MAGICK, reason="needs ImageMagick")
@pytest.mark.parametrize("seed", range(12))
def test_random_layers_are_stacked_as_imagemagick_coalesces_them(read, seed):
    draw, layers = random.Random(seed), []
    for n in range(12):
        x, y = (draw.randrange(4), draw.randrange(4)) if n else (0, 0)
        w, h = (draw.randint(1, 8 - x), draw.randint(1, 6 - y)) if n else (8, 6)
        numbers = [[draw.randrange(4) for _ in range(w)] for _ in range(h)]
        layers.append((numbers, (x, y), draw.randrange(4), draw.choice([None, 0, 1, 2, 3])))
    data = gif((8, 6), layers)
    words = "gif:- -background none -coalesce -depth 8 rgba:-".split()
    raw = subprocess.run([MAGICK, *words], input=data, capture_output=True, check=True).stdout
    theirs = np.frombuffer(raw, "u1").reshape(12, 6, 8, 4)
    assert np.array_equal(read(data, (8, 6)), theirs[..., :3] * (theirs[..., 3:] > 0))


def test_a_png_is_cleared_to_nothing_and_blended_by_its_alpha(read):
    rows = [*BLUE, 255] * 2, [*GREEN, 0, *RED, 255]
    images = [Image.frombytes("RGBA", (2, 1), bytes(row)) for row in rows]
    data = saved(images, "PNG", disposal=1, blend=1)
    assert np.array_equal(read(data, (2, 1))[1], [[BLACK, RED]])

    veil = [Image.new("RGBA", (1, 1), color) for color in ((*BLUE, 255), (*RED, 51))]
    assert np.allclose(read(saved(veil, "PNG", blend=1), (1, 1))[1], (51, 0, 204), atol=1)
    assert np.allclose(read(saved(veil, "PNG", blend=0), (1, 1))[1], (51, 0, 0), atol=1)
    assert len(read(saved([*veil, veil[0]], "PNG", default_image=True), (1, 1))) == 2


@pytest.mark.parametrize("kind", ["GIF", "PNG", "WEBP"])
def test_a_file_that_breaks_off_plays_its_whole_frames(read, kind, capsys):
    images = [Image.fromarray(noise(8, 16, seed=n)) for n in range(3)]
    data = saved(images, kind, lossless=True, duration=50)
    whole = read(data, (16, 8))
    assert len(whole) == 3 and not capsys.readouterr().err
    assert np.array_equal(read(data[:-40], (16, 8)), whole[:2])
    assert "cut short or damaged; using its 2 whole frames" in capsys.readouterr().err

    counts = []
    for length in range(1, len(data) - 20, 23):
        try:
            part = read(data[:length], (16, 8))
        except UserError:
            part = whole[:0]
        assert np.array_equal(part, whole[: len(part)])
        assert ("Warning" in capsys.readouterr().err) == bool(len(part))
        counts.append(len(part))
    assert counts == sorted(counts) and set(counts) >= {0, 1, 2}


SPRITE = np.array([BLACK, (255, 200, 0), (20, 60, 255)], "u1")[noise(32, 32, top=2)[..., 0]]


def enlarged(size, kind="PNG", sprite=SPRITE):
    return saved([Image.fromarray(sprite).resize((size, size), Image.Resampling.NEAREST)], kind)


@pytest.mark.parametrize("kind", ["PNG", "GIF"])
@pytest.mark.parametrize("size", [32, 64, 96, 320, 250, 500])
def test_an_enlarged_sprite_is_exact(read, size, kind):
    data = enlarged(size, kind)
    assert np.array_equal(read(data, (64, 32))[0], np.pad(SPRITE, ((0, 0), (16, 16), (0, 0))))
    assert np.array_equal(read(data, (32, 16), "cover")[0], SPRITE[8:24])
    colors = np.unique(read(data, (104, 52)).reshape(-1, 3), axis=0)
    assert colors.tolist() == [[0, 0, 0], [20, 60, 255], [255, 200, 0]]


def test_so_is_one_of_many_colours(read):
    sprite = noise(32, 32)
    assert np.array_equal(read(enlarged(320, sprite=sprite), (64, 64))[0, ::2, ::2], sprite)


def test_a_drawing_that_must_shrink_is_averaged_with_no_halo(read):
    means = SPRITE.reshape(16, 2, 16, 2, 3).mean(axis=(1, 3))
    assert np.allclose(read(enlarged(320), (16, 16))[0], means, atol=0.01)


@pytest.mark.parametrize("name", ["auto", "nearest", "box", "bilinear", "bicubic", "lanczos"])
def test_the_filter_can_be_chosen(read, name):
    photo = Image.fromarray(64 + noise(20, 20) // 2)
    expected = photo.resize((8, 8), Image.Resampling[name.replace("auto", "lanczos").upper()])
    assert np.allclose(read(saved([photo], "PNG"), (8, 8), "contain", name)[0], expected, atol=1.1)


def test_fit_none_centres_and_crops_but_does_not_scale(read):
    photo = noise(5, 11)
    expected = np.pad(photo[:, 1:9], ((1, 2), (0, 0), (0, 0)))
    assert np.array_equal(read(saved([Image.fromarray(photo)], "PNG"), (8, 8), "none")[0], expected)
    stripes = Image.fromarray(np.tile(np.array([0, 255], "u1"), (800, 400)))
    row = read(saved([stripes], "JPEG", quality=95), (8, 8), "none")[0, 0, :, 0]
    assert (row > 128).tolist() == [False, True] * 4
