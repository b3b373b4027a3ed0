"""One still picture, as RGB888 for a script on the board."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from . import pictures

Rgb = NDArray[np.uint8]  # [y, x, colour]
_BYTES_A_LINE = 24


def own_size(path: Path) -> tuple[int, int]:
    """As a viewer shows it, which EXIF may turn."""
    with pictures.opened(path) as file:
        return pictures.upright_size(Image.open(file))


def read(
    path: Path, size: tuple[int, int], fit: str, filter: str, key: bytes | None
) -> tuple[Rgb, int]:
    """The first frame, with ``key`` where it is mostly transparent, and the number of frames."""
    frames = pictures.frames(path, *size, fit, filter)
    pixels = ((frames[0][0].astype(np.int64) + 128) // 257).astype(np.uint8)
    if key is not None:
        with pictures.opened(path) as file:
            image = Image.open(file)
            alpha = image.convert("LA" if image.mode == "La" else "RGBA").getchannel("A")
            alpha.info["exif"] = image.getexif().tobytes()
            cover = pictures.fitted(alpha, size, fit, filter)[:, :, 0]
        pixels[cover < 32768] = list(key)
    return pixels, len(frames)


def ppm(pixels: Rgb) -> bytes:
    return b"P6\n%d %d\n255\n" % (pixels.shape[1], pixels.shape[0]) + pixels.tobytes()


def module(pixels: Rgb) -> bytes:
    data = pixels.tobytes()
    lines = [f"WIDTH, HEIGHT = {pixels.shape[1]}, {pixels.shape[0]}", "PIXELS = ("]
    for at in range(0, len(data), _BYTES_A_LINE):
        lines.append('    b"' + "".join(f"\\x{n:02x}" for n in data[at : at + _BYTES_A_LINE]) + '"')
    return "\n".join([*lines, ")", ""]).encode()
