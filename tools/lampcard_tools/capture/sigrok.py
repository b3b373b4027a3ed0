"""sigrok sessions: a zip of `version`, `metadata` and raw samples, as libsigrok's srzip writes."""

from __future__ import annotations

import configparser
import re
import zipfile
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from .. import safe_zip
from ..errors import UserError
from ..outputs import quoted
from .recording import MAX_BYTES, Choose, Collector, Progress, Recording, hertz

_MAX_METADATA = 1 << 16
_MAX_DIRECTORY = 16 << 20  # about 250,000 members
_BLOCK = 1 << 20


def read(file: BinaryIO, choose: Choose, progress: Progress) -> Recording:
    with safe_zip.opened(file, _MAX_DIRECTORY) as archive:
        return _session(archive, choose, progress)


def _small(archive: zipfile.ZipFile, name: str) -> str:
    if name not in archive.namelist():
        raise UserError(
            "it is a zip archive, but not a sigrok session. Unpack it, or if it is a Saleae .sal"
            " or DSView .dsl file, export it as CSV or VCD"
        )
    member = archive.getinfo(name)
    if member.file_size > _MAX_METADATA:
        raise UserError(f"its {name} has {member.file_size} bytes; the limit is {_MAX_METADATA}")
    with safe_zip.member(archive, member) as file:
        return file.read(_MAX_METADATA).decode("utf-8-sig", "replace")


def _device(archive: zipfile.ZipFile) -> dict[str, str]:
    version = _small(archive, "version").strip()
    if version not in ("1", "2"):
        raise UserError(f"it is a sigrok session of version {quoted(version)}; 1 and 2 are read")
    metadata = configparser.ConfigParser(interpolation=None, strict=False, delimiters=("=",))
    try:
        metadata.read_string(_small(archive, "metadata"))
    except (configparser.Error, AttributeError):
        raise UserError("its sigrok metadata is damaged") from None
    for name in metadata.sections():
        if name.startswith("device ") and "capturefile" in metadata[name]:
            return dict(metadata[name])
    raise UserError("the sigrok session has no logic channels")


def _members(archive: zipfile.ZipFile, stem: str) -> list[zipfile.ZipInfo]:
    """The chunks in order: logic-1-1, logic-1-2 and so on, or in version 1 only logic-1."""
    pattern = re.compile(re.escape(stem) + r"(?:-([0-9]{1,9}))?")
    found = {
        int(match[1] or 1): member
        for member in archive.infolist()
        if (match := pattern.fullmatch(member.filename))
    }
    for number in range(1, max(len(found), 1) + 1):
        if number not in found:
            raise UserError(f"the samples in {quoted(f'{stem}-{number}')} are missing")
    return [found[number] for number in sorted(found)]


def _samples(archive: zipfile.ZipFile, members: list[zipfile.ZipInfo], unit: int) -> Iterator[Any]:
    rest = b""
    for member in members:
        with safe_zip.member(archive, member) as file:
            while block := file.read(_BLOCK):
                block = rest + block
                whole = len(block) // unit
                rest = block[whole * unit :]
                if whole:
                    yield np.frombuffer(block, np.uint8, whole * unit).reshape(whole, unit)


def _session(archive: zipfile.ZipFile, choose: Choose, progress: Progress) -> Recording:
    device = _device(archive)
    members = _members(archive, device["capturefile"])
    total = sum(member.file_size for member in members)
    if total > MAX_BYTES:
        raise UserError(f"its samples unpack to {total:,} bytes; the limit is {MAX_BYTES:,}")
    rate = hertz(device.get("samplerate", ""))
    if not rate:
        raise UserError("the sigrok session has no sample rate")
    if not re.fullmatch(r"[1-9][0-9]?", device.get("unitsize", "")):
        raise UserError("the sigrok session has no unitsize from 1 to 99")
    unit = int(device["unitsize"])
    # A channel that was switched off has no name, but keeps its bit.
    bits = [bit for bit in range(8 * unit) if f"probe{bit + 1}" in device]
    names = [device[f"probe{bit + 1}"].replace("\\s", " ").strip() for bit in bits]
    collector = Collector(names, choose)

    done, step = 0, 1e9 / rate
    for samples in _samples(archive, members, unit):
        whole = samples.view(f"u{unit}" if unit in (1, 2, 4, 8) else f"V{unit}").ravel()
        at = np.append(0, np.flatnonzero(whole[1:] != whole[:-1]) + 1)
        changed, levels = samples[at], np.zeros(len(at), np.uint32)
        for n, index in enumerate(collector.indexes):
            byte, shift = divmod(bits[index], 8)
            levels |= (changed[:, byte] >> shift & 1).astype(np.uint32) << np.uint32(n)
        collector.add((done + at) * step, levels)
        done += len(samples)
        progress(done * unit / total)
    collector.end = done * step
    return collector.finish("sigrok session", step)
