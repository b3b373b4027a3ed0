"""Images as cameras, editors and the web save them."""

import io
import random
import struct
import zlib

import numpy as np
import pytest
from PIL import Image, ImageCms

from lampcard_tools import options
from lampcard_tools.errors import UserError
from lampcard_tools.media import pictures
from rig import SMALL, noise

RED, GREEN, BLUE, BLACK, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0), (255, 255, 255)
QUARTERS = np.array([[RED, GREEN], [BLUE, WHITE]], "u1")


@pytest.fixture
def read(tmp_path):
    def saved_and_read(image, suffix, size=None, fit="contain", **more):
        """The first frame, from 0 to 255."""
        path = tmp_path / f"picture.{suffix}"
        image.save(path, **more)
        return pictures.frames(path, *size or image.size, fit)[0][0] / 257

    return saved_and_read


def enlarged(pixels, across, down=None):
    return pixels.repeat(down or across, axis=0).repeat(across, axis=1)


@pytest.mark.parametrize("suffix", ["png", "bmp", "tif", "ppm", "tga"])
def test_rgb_comes_through_exactly(read, suffix):
    assert (read(Image.fromarray(noise(8, 16)), suffix) == noise(8, 16)).all()


@pytest.mark.parametrize(
    ("mode", "data", "suffix", "more", "expected"),
    [
        ("1", [0x40], "png", {}, [BLACK, WHITE]),
        ("L", [7, 200], "png", {}, [(7,) * 3, (200,) * 3]),
        ("L", [7, 200], "png", {"transparency": 200}, [(7,) * 3, BLACK]),
        ("LA", [200, 0, 255, 51], "png", {}, [BLACK, (51,) * 3]),
        ("P", [1, 0], "png", {}, [(40, 50, 60), (10, 20, 250)]),
        ("P", [1, 0], "gif", {"transparency": 1}, [BLACK, (10, 20, 250)]),
        ("P", [1, 0], "png", {"transparency": bytes([51, 255])}, [(40, 50, 60), (2, 4, 50)]),
        ("RGB", [*RED, *GREEN], "png", {"transparency": GREEN}, [RED, BLACK]),
        ("RGBA", [*WHITE, 0, 250, 100, 0, 51], "png", {}, [BLACK, (50, 20, 0)]),
        ("CMYK", [0, 255, 255, 0, 0, 0, 0, 204], "tif", {}, [RED, (51,) * 3]),
    ],
)
def test_modes(read, mode, data, suffix, more, expected):
    image = Image.frombytes(mode, (2, 1), bytes(data))
    if mode == "P":
        image.putpalette([10, 20, 250, 40, 50, 60])
    assert (read(image, suffix, **more)[0] == expected).all()


def test_a_cmyk_jpeg_is_not_inverted(read):
    cyan = Image.new("CMYK", (8, 8), (255, 0, 0, 0))
    assert np.allclose(read(cyan, "jpg"), (0, 255, 255), atol=2)


@pytest.mark.parametrize(("kind", "suffix"), [("<u2", "png"), (">u2", "tif"), ("<u2", "pgm")])
@pytest.mark.parametrize("values", [[0, 1, 32768, 65535], [0, 1, 100, 255]], ids=["bright", "dark"])
def test_16_bit_grey_keeps_every_level(read, kind, suffix, values):
    found = read(Image.fromarray(np.array([values], kind)), suffix)
    assert np.allclose(found[0] * 257, np.array(values)[:, None], rtol=0, atol=0.01)


@pytest.mark.parametrize(
    ("values", "expected"),
    [([0, 0.2, 1], [0, 51, 255]), ([np.nan, 0.2, 1.3], [0, 51, 255]), ([0, 51, 255], [0, 51, 255])],
)
def test_floating_point(read, values, expected):
    found = read(Image.fromarray(np.array([values], "f4")), "tif")
    assert np.allclose(found[0, :, 1], expected, atol=0.01)


def test_a_colour_profile_is_followed_unless_damaged(read):
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = profile.replace(b"rXYZ", b"?XYZ").replace(b"bXYZ", b"rXYZ").replace(b"?XYZ", b"bXYZ")
    red = Image.new("RGB", (1, 1), RED)
    assert np.allclose(read(red, "png", icc_profile=swapped), BLUE, atol=2)
    assert (read(red, "png", icc_profile=profile[:50]) == RED).all()


# EXIF's Orientation tag: the sides of the scene on which the file's first row and column lie.
SIDES = "top left, top right, bottom right, bottom left, left top, right top, right bottom"
SIDES += ", left bottom"


@pytest.mark.parametrize("suffix", ["jpg", "png", "tif"])
@pytest.mark.parametrize(("tag", "sides"), list(enumerate(SIDES.split(", "), 1)))
def test_exif_orientation(read, suffix, tag, sides):
    scene = enlarged(QUARTERS, 32, 16)
    stored = scene[:: -1 if "bottom" in sides else 1, :: -1 if "right" in sides else 1]
    if sides.startswith(("left", "right")):
        stored = stored.swapaxes(0, 1)
    exif = Image.Exif()
    exif[0x0112] = tag
    found = read(Image.fromarray(stored), suffix, (64, 32), exif=exif)
    assert np.allclose(found[8::16, 16::32], QUARTERS, atol=3)


def test_faults_in_exif_do_not_lose_the_picture(read):
    image = Image.fromarray(enlarged(QUARTERS, 16))
    assert (read(image, "png", exif=b"Exif\0\0nonsense")[8::16, 8::16] == QUARTERS).all()
    # Upside down, and with a resolution written as text.
    tags = struct.pack("<HHHIIHHI4sI", 2, 0x0112, 3, 1, 3, 0x011A, 2, 3, b"72", 0)
    found = read(image.rotate(180), "jpg", exif=b"Exif\0\0II*\0\x08\0\0\0" + tags)
    assert np.allclose(found[8::16, 8::16], QUARTERS, atol=3)


@pytest.mark.parametrize(
    ("fit", "expected"),
    [
        ("contain", np.pad(enlarged(QUARTERS, 2), ((0, 0), (2, 2), (0, 0)))),
        ("cover", enlarged(QUARTERS, 4, 2)),
        ("stretch", enlarged(QUARTERS, 4, 2)),
    ],
)
def test_pixel_art_stays_sharp(read, fit, expected):
    assert (read(Image.fromarray(QUARTERS), "png", (8, 4), fit) == expected).all()


def test_cover_crops_and_stretch_does_not(read):
    stripes = Image.fromarray(np.array([[RED, GREEN, BLUE]], "u1"))
    assert (read(stripes, "png", (3, 3), "cover") == GREEN).all()
    assert (read(stripes, "png", (3, 3), "stretch") == [RED, GREEN, BLUE]).all()


def test_shrinking_averages_and_hidden_colours_do_not_bleed(read):
    squares = np.indices((200, 400)).sum(axis=0) % 2
    pixels = np.array([(*GREEN, 0), (*RED, 255)], "u1")[squares]
    assert np.allclose(read(Image.fromarray(pixels), "png", (8, 4)), (127.5, 0, 0), atol=1)


@pytest.mark.parametrize("fit", ["contain", "cover", "stretch"])
@pytest.mark.parametrize("shape", [(1, 1), (1000, 3), (3, 1000), (49, 49)])
def test_any_shape_fits_any_display(read, fit, shape):
    for width, height in ((60, 1), (7, 13), (104, 52)):
        found = read(Image.new("RGB", shape, WHITE), "png", (width, height), fit)
        assert found.shape == (height, width, 3) and found.max() == 255
        assert fit == "contain" or found.min() == 255


@pytest.mark.parametrize("suffix", ["gif", "png", "webp"])
def test_animations_keep_their_frames_and_times(tmp_path, suffix):
    first, *rest = (Image.new("RGB", (4, 2), color) for color in (RED, GREEN, BLUE))
    path = tmp_path / f"a.{suffix}"
    first.save(path, save_all=True, append_images=rest, duration=[50, 200, 10], lossless=True)
    found = [(tuple(p[1, 3] // 257), seconds) for p, seconds in pictures.frames(path, 4, 2)]
    assert found == [(RED, 0.05), (GREEN, 0.2), (BLUE, 0.1)]  # browsers slow the last one too


@pytest.mark.parametrize("suffix", ["tif", "mpo"])
def test_pages_are_not_an_animation(tmp_path, suffix):
    pages = [Image.new("RGB", (8, 8), color) for color in (RED, BLUE)]
    pages[0].save(tmp_path / f"a.{suffix}", save_all=True, append_images=pages[1:])
    ((pixels, _),) = pictures.frames(tmp_path / f"a.{suffix}", 8, 8)
    assert np.allclose(pixels / 257, RED, atol=2)


def encoded(kind, **more):
    file = io.BytesIO()
    Image.fromarray(noise(8, 16)).save(file, kind, **more)
    return file.getvalue()


def png_claiming(width, height):
    data = encoded("PNG")
    header = b"IHDR" + struct.pack(">II", width, height) + data[24:29]
    return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]


def gif_of(frames, width, height):
    frame = b",\0\0\0\0\1\0\1\0\0\2\2D\1\0"
    screen = struct.pack("<HHBBB", width, height, 0x80, 0, 0) + bytes(6)
    return b"GIF89a" + screen + frame * frames + b";"


UNFIT = {
    "empty": (b"", "not an image"),
    "a web page": (b"<!DOCTYPE html>", "not an image"),
    "half a PNG": (encoded("PNG")[:200], "truncated"),
    "half a JPEG": (encoded("JPEG")[:-40], "truncated"),
    "a little too large": (png_claiming(15_000, 15_000), "the limit is 210,000,000 pixels"),
    "far too large": (png_claiming(10**6, 10**6), "the limit is 210,000,000 pixels"),
    "too many frames": (gif_of(5001, 1, 1), "5001 frames.*5000 frames"),
    "too many large frames": (gif_of(100, 8000, 8000), "100 frames of 8000x8000"),
}


@pytest.mark.parametrize("name", UNFIT)
def test_a_broken_or_oversized_file_is_refused(tmp_path, name):
    (tmp_path / "a.png").write_bytes(UNFIT[name][0])
    with pytest.raises(UserError, match=f"a.png: .*{UNFIT[name][1]}"):
        pictures.frames(tmp_path / "a.png", 16, 8)


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "GIF", "BMP", "WEBP"])
def test_damage_gives_a_picture_or_a_refusal(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(pictures, "MAX_PIXELS", 100_000)  # a damaged size would take long
    draw, good, refused = random.Random(kind), encoded(kind), 0
    for _ in range(60):
        data = bytearray(good)
        data[draw.randrange(draw.choice([40, len(data)]))] = draw.randrange(256)
        (tmp_path / "a").write_bytes(data)
        try:
            assert pictures.frames(tmp_path / "a", 4, 2)[0][0].shape == (2, 4, 3)
        except UserError:
            refused += 1
    assert refused


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        (SMALL, bytes([255, 128, 0])),
        (SMALL | {"pixel_format": "rgb565"}, struct.pack("<H", 0b11111_100000_00000)),
        (SMALL | {"depth": 16}, struct.pack("<3H", 65535, 32896, 0)),
        ({"chip": "sm16705pd", "count": 1, "pin": 0}, bytes([255, 128, 0, 0, 0])),
        (
            {"chip": "sm16705pd", "count": 1, "pin": 0, "depth": 16},
            struct.pack("<5H", 65535, round(65535 * (128 / 255) ** 2.2), 0, 0, 0),
        ),
    ],
)
def test_the_bytes_for_each_pixel_format(settings, expected):
    orange = np.array([[[255, 128, 0]]], np.uint16) * 257
    assert pictures.to_buffer(orange, options.design(settings)[0].picture) == expected
