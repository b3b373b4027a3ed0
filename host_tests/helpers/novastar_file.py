"""Settings files in the form that NovaLCT saves, and the command that imports them."""

import base64
import contextlib
import io
import zipfile
from dataclasses import dataclass

from lampcard_tools import cli, options

COLOURS = ("Red", "Green", "Blue")


def b64(values):
    return base64.b64encode(bytes(values)).decode()


def tags(items):
    return "".join(f"\n<{k}>{v}</{k}>" for k, v in items.items() if v is not None)


def addressed(kind, red, green=None, blue=None, tag="RegValue"):
    lists = [
        "".join(f"<unsignedShort>{word}</unsignedShort>" for word in words or red)
        for words in (red, green, blue)
    ]
    inner = tags({f"{c}Property": tags({tag: w}) for c, w in zip(COLOURS, lists, strict=True)})
    return f'<ChipPropey xsi:type="Chip{kind}RGBVExtendProperty">{inner}</ChipPropey>'


def numbered(kind, **registers):
    items = {
        f"{colour}RegValueConfig{name}": word
        for name, words in registers.items()
        for colour, word in zip(COLOURS, words, strict=True)
    }
    return f'<ChipPropey xsi:type="Chip{kind}ExtendPropety">{tags(items)}</ChipPropey>'


def xml(registers="", *, points=None, top=None, **module):
    """By default a plain 16x8 panel at 1/4 scan."""
    points = points or [(x, 0) for x in range(16)]
    module = {
        "ModulePixelCols": 16,
        "ModulePixelRows": 8,
        "ScanType": "Scan_4",
        "OEPolarity": "LowEnable",
        "DecType": "Decode138",
        "DataDirectType": "Horizontal",
        "DataGroup": 2,
        "DataGroupSequence": b64(range(8)),
        "ScanABCDCode": b64([0, 1, 2, 3] + [0] * 12),
        "RGBCode": b64(range(4)),
        "TotalPointInTable": len(points),
        "PointTableData": b64([n for point in points for n in point]),
        "StartPositionOfDataGroup": b64([0, 4] + [0] * 6),
        "DriverChipType": "Chip_CommonBase",
    } | module
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n'
        '<ScanBoardProperty xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">'
        + tags({"StandardLedModuleProp": tags(module), "Width": 64, "Height": 32} | (top or {}))
        + f"\n{registers}\n</ScanBoardProperty>\n"
    ).encode()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return file.getvalue()


@dataclass
class Imported:
    status: int
    report: str  # on one line
    error: str
    profile: dict | None


def run(folder, content, *flags):
    source, target = folder / "panel.rcfgx", folder / "out.json"
    source.write_bytes(content)
    target.unlink(missing_ok=True)
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = cli.main(["import", str(source), "-o", str(target), *flags])
    profile = options.read_profile(str(target)) if target.exists() else None
    assert (status == 0) == bool(profile and options.design(profile))
    return Imported(status, " ".join(out.getvalue().split()), err.getvalue(), profile)
