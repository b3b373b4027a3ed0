"""Reads any image or animation that Pillow reads, at the size of a display."""

from __future__ import annotations

import argparse
import contextlib
import io
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image, ImageSequence, UnidentifiedImageError
from tqdm import tqdm

from lampcard.planning.layout import PixelFormat

from ..errors import UserError
from . import layers
from .scaling import FILTERS, FITS, scaled

Pixels = NDArray[np.uint16]  # [y, x, colour], in sRGB with 65535 as full scale

MAX_PIXELS = 210_000_000  # above a 200-megapixel phone's
MAX_FRAMES = 5000
MAX_ANIMATED_PIXELS = 4_000_000_000
_ANIMATED = ("WEBP", "AVIF", "FLI")  # beside GIF and PNG; other formats' frames are pages or views
_MOST_HDR = 16  # floats up to this are taken to have 1 as white, with highlights above it
# EXIF's orientations, and what undoes each.
_UPRIGHT = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}


def add_fit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--fit",
        choices=FITS,
        default=FITS[0],
        help="for a picture of another size: add black bars (the default), crop, distort, or leave"
        " it unscaled in the middle",
    )
    parser.add_argument(
        "--filter",
        choices=FILTERS,
        default=FILTERS[0],
        help="how to scale; the default keeps pixel art exact and photographs smooth",
    )


def frames(
    path: Path | str, width: int, height: int, fit: str = FITS[0], filter: str = FILTERS[0]
) -> list[tuple[Pixels, float]]:
    """Each frame, and how many seconds it lasts. Transparent parts are black.

    Of an animation that breaks off, the whole frames are returned, and a warning is printed.
    """
    with opened(path) as file:
        found, whole = _read(file, (width, height), fit, filter)
    if not whole:
        kept = f"{len(found)} whole frame" + "s" * (len(found) > 1)
        print(f"Warning: {path} is cut short or damaged; using its {kept}.", file=sys.stderr)
    return found


@contextlib.contextmanager
def opened(path: Path | str) -> Iterator[BinaryIO]:
    """The file, for Pillow to read within our limit. Any fault becomes a UserError."""
    limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, MAX_PIXELS
    try:
        with Path(path).open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.simplefilter("error", Image.DecompressionBombWarning)
            yield file
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise UserError(f"{path}: too large; the limit is {MAX_PIXELS:,} pixels") from None
    except UnidentifiedImageError:
        raise UserError(f"{path}: not an image that Pillow reads, such as PNG or GIF") from None
    except Exception as error:  # Pillow's decoders raise many kinds
        reason = getattr(error, "strerror", None) or f"cannot be read: {error}"
        raise UserError(f"{path}: {reason}") from None
    finally:
        Image.MAX_IMAGE_PIXELS = limit


def _read(
    file: BinaryIO, size: tuple[int, int], fit: str, filter: str
) -> tuple[list[tuple[Pixels, float]], bool]:
    """The frames, and whether they are all that the file should have."""
    image, whole = _open(file)
    if image.format == "GIF" or image.format == "PNG" and getattr(image, "is_animated", False):
        file.seek(0)
        stack = (layers.of_gif if image.format == "GIF" else layers.of_png)(file.read())
        count, (w, h), timed, whole = len(stack.layers), stack.size, stack.frames(), stack.ended
    else:
        count = getattr(image, "n_frames", 1) if image.format in _ANIMATED else 1
        if fit != "none" and filter != "nearest":
            image.draft(None, (4 * max(size),) * 2)  # a JPEG decodes faster at a smaller size
        (w, h), timed = image.size, _timed(image, count)
    if count > MAX_FRAMES or count * w * h > MAX_ANIMATED_PIXELS:
        raise ValueError(
            f"it has {count} frames of {w}x{h}; the limits are"
            f" {MAX_FRAMES} frames and {MAX_ANIMATED_PIXELS:,} pixels in all"
        )
    found = []
    try:
        for frame, duration in tqdm(timed, "reading", count, leave=False, delay=1, disable=None):
            seconds = duration / 1000 if duration > 10 else 0.1  # as browsers do
            found.append((fitted(frame, size, fit, filter), seconds))
    except (OSError, ValueError, SyntaxError, EOFError):
        if not found:
            raise
    if not found:
        raise ValueError("it is truncated before the end of its first frame")
    return found, whole and len(found) == count


def _open(file: BinaryIO) -> tuple[Image.Image, bool]:
    head = file.read(12)
    if head[:4] + head[8:] == b"RIFFWEBP":
        data = head + file.read()
        if len(data) < 8 + int.from_bytes(head[4:8], "little"):
            return Image.open(io.BytesIO(layers.whole_webp(data))), False
    file.seek(0)
    return Image.open(file), True


def _timed(image: Image.Image, count: int) -> Iterator[tuple[Image.Image, float]]:
    for frame in ImageSequence.Iterator(image) if count > 1 else [image]:
        frame.load()  # which finds a WebP frame's duration
        yield frame, frame.info.get("duration") or 0


def _turn(image: Image.Image) -> Image.Transpose | None:
    """Pillow's exif_transpose also rewrites the EXIF block, and fails on any odd tag in it."""
    image.load()  # a TIFF is turned as it loads
    try:
        return _UPRIGHT.get(image.getexif().get(ExifTags.Base.Orientation, 1))
    except Exception:  # a damaged block is no reason to refuse the picture
        return None


def upright_size(image: Image.Image) -> tuple[int, int]:
    turn = _turn(image)
    return image.size if turn is None else image.transpose(turn).size


def fitted(
    image: Image.Image, size: tuple[int, int], fit: str = FITS[0], filter: str = FILTERS[0]
) -> Pixels:
    turn = _turn(image)
    bands, top_value = _bands(image)
    if turn is not None:
        bands = tuple(band.transpose(turn) for band in bands)
    values = np.clip(scaled(bands, size, fit, filter).astype(np.float64) / top_value, 0, 1)
    return np.rint(values * np.full(3, 65535)).astype(np.uint16)


def _bands(image: Image.Image) -> tuple[tuple[Image.Image, ...], float]:
    """Red, green and blue, or one grey band, and the value of full scale."""
    if image.mode == "F" or image.mode.startswith("I"):
        values = np.nan_to_num(np.asarray(image).astype(np.float32), posinf=0, neginf=0)
        if isinstance(image.info.get("transparency"), int):
            values[values == image.info["transparency"]] = 0
        most = float(values.max())
        if image.mode == "F" and most <= _MOST_HDR:
            return (Image.fromarray(np.clip(values, 0, 1)),), 1
        # 32-bit samples do not say what full scale is. Pillow also gives them for 16-bit files.
        known = image.mode.startswith("I;16") or image.mode == "I" and image.format != "TIFF"
        return (Image.fromarray(values),), max(most, 255 if most <= 255 and not known else 65535)
    if not image.has_transparency_data:
        return _srgb(image).split(), 255
    clear = image.convert("LA" if image.mode == "La" else "RGBA").convert("RGBA")
    black = Image.new("RGB", image.size)
    black.paste(_srgb(clear), mask=clear.getchannel("A"))
    return black.split(), 255


def _srgb(image: Image.Image) -> Image.Image:
    if image.mode in ("RGB", "RGBA", "CMYK") and image.info.get("icc_profile"):
        from PIL import ImageCms

        try:
            own = ImageCms.ImageCmsProfile(io.BytesIO(image.info["icc_profile"]))
            target: Any = ImageCms.createProfile("sRGB")
            return ImageCms.profileToProfile(image, own, target, outputMode="RGB") or image
        except (ImageCms.PyCMSError, OSError):
            pass  # a damaged profile is no reason to refuse the picture
    return image.convert("RGB")


def to_buffer(pixels: Pixels, picture: PixelFormat) -> bytes:
    """The bytes of `display.buffer` that show these pixels. White channels stay off."""
    values = pixels.astype(np.int64)
    if picture.sample == 565:
        red, green, blue = np.moveaxis((values * (31, 63, 31) + 32767) // 65535, 2, 0)
        return (red << 11 | green << 5 | blue).astype("<u2").tobytes()
    values = np.pad(values, ((0, 0), (0, 0), (0, picture.channels - 3)))
    if picture.sample == 8:
        return ((values + 128) // 257).astype(np.uint8).tobytes()
    # A 16-bit string takes linear light by default, where other displays apply the gamma.
    return np.rint(65535 * (values / 65535) ** (2.2 / picture.gamma)).astype("<u2").tobytes()
