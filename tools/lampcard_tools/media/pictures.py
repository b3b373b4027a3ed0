"""Reads any image or animation that Pillow reads, at the size of a display."""

from __future__ import annotations

import argparse
import io
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image, ImageSequence, UnidentifiedImageError
from tqdm import tqdm

from lampcard.planning.layout import PixelFormat

from ..errors import UserError

Pixels = NDArray[np.uint16]  # [y, x, colour], in sRGB with 65535 as full scale

FITS = ("contain", "cover", "stretch")
MAX_PIXELS = 210_000_000  # above a 200-megapixel phone's
MAX_FRAMES = 5000
MAX_ANIMATED_PIXELS = 4_000_000_000
_ANIMATED = ("GIF", "PNG", "WEBP", "AVIF", "FLI")  # other formats' frames are pages or views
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
        help="for a picture of another shape: add black bars (the default), crop, or distort",
    )


def frames(
    path: Path | str, width: int, height: int, fit: str = FITS[0]
) -> list[tuple[Pixels, float]]:
    """Each frame, and how many seconds it lasts. Transparent parts are black."""
    limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, MAX_PIXELS
    try:
        with Path(path).open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.simplefilter("error", Image.DecompressionBombWarning)
            return _read(Image.open(file), (width, height), fit)
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise UserError(f"{path}: too large; the limit is {MAX_PIXELS:,} pixels") from None
    except UnidentifiedImageError:
        raise UserError(f"{path}: not an image that Pillow reads, such as PNG or GIF") from None
    except Exception as error:  # Pillow's decoders raise many kinds
        reason = getattr(error, "strerror", None) or f"cannot be read: {error}"
        raise UserError(f"{path}: {reason}") from None
    finally:
        Image.MAX_IMAGE_PIXELS = limit


def _read(image: Image.Image, size: tuple[int, int], fit: str) -> list[tuple[Pixels, float]]:
    count = getattr(image, "n_frames", 1) if image.format in _ANIMATED else 1
    if count > MAX_FRAMES or count * image.width * image.height > MAX_ANIMATED_PIXELS:
        raise ValueError(
            f"it has {count} frames of {image.width}x{image.height}; the limits are"
            f" {MAX_FRAMES} frames and {MAX_ANIMATED_PIXELS:,} pixels in all"
        )
    if count == 1:
        image.draft(None, (4 * max(size),) * 2)  # a JPEG decodes faster at a smaller size
        return [(_fitted(image, size, fit), 0.1)]
    found = []
    for frame in tqdm(
        ImageSequence.Iterator(image), "reading", count, leave=False, delay=1, disable=None
    ):
        pixels = _fitted(frame, size, fit)
        duration = frame.info.get("duration") or 0
        found.append((pixels, duration / 1000 if duration > 10 else 0.1))  # as browsers do
    return found[1:] if image.info.get("default_image") else found


def _turn(image: Image.Image) -> Image.Transpose | None:
    """Pillow's exif_transpose also rewrites the EXIF block, and fails on any odd tag in it."""
    image.load()  # a TIFF is turned as it loads
    try:
        return _UPRIGHT.get(image.getexif().get(ExifTags.Base.Orientation, 1))
    except Exception:  # a damaged block is no reason to refuse the picture
        return None


def _fitted(image: Image.Image, size: tuple[int, int], fit: str) -> Pixels:
    turn = _turn(image)
    bands, top_value = _bands(image)
    if turn is not None:
        bands = tuple(band.transpose(turn) for band in bands)
    (w, h), (width, height) = bands[0].size, size
    box = (0.0, 0.0, float(w), float(h))
    if fit == "contain":
        scale = min(width / w, height / h)
        width, height = max(round(w * scale), 1), max(round(h * scale), 1)
    elif fit == "cover":
        scale = max(width / w, height / h)
        left, top = max(w - width / scale, 0) / 2, max(h - height / scale, 0) / 2
        box = (left, top, w - left, h - top)
    # A whole number of LEDs to a pixel keeps pixel art sharp.
    whole = width % (box[2] - box[0]) == 0 and height % (box[3] - box[1]) == 0
    method = Image.Resampling.NEAREST if whole else Image.Resampling.LANCZOS

    planes = [
        np.asarray(band.convert("F").resize((width, height), method, box, reducing_gap=3))
        for band in bands
    ]
    scaled = np.clip(np.dstack(planes).astype(np.float64) / top_value, 0, 1)
    pixels = np.zeros((size[1], size[0], 3), np.uint16)
    x, y = (size[0] - width) // 2, (size[1] - height) // 2
    pixels[y : y + height, x : x + width] = np.rint(scaled * 65535)
    return pixels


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
