"""A logic analyser: samples a trace, saves it as the real ones do, and decodes the file."""

import contextlib
import io
import re
import zipfile
from dataclasses import dataclass

import numpy as np
from PIL import Image

from lampcard_tools import cli, options
from lampcard_tools.trace import Trace


def sample(trace, rate, *, start=0.0, end=None, drop=(), jitter=0.0, skew=None, seed=0):
    """{name: level at each sample}. Each edge is moved by up to ``jitter`` samples either way."""
    rng, step = np.random.default_rng(seed), 1e9 / rate
    moments = np.arange(start + rng.random() * step, end or trace.end, step)
    found = {}
    for name in trace.signals:
        if name not in drop:
            edges = trace.edges(name) + (skew or {}).get(name, 0)
            edges = np.sort(edges + rng.uniform(-jitter, jitter, len(edges)) * step)
            found[name] = (np.searchsorted(edges, moments) + trace.level(name)[0]) % 2
    return found


def packed(samples):
    return sum(np.asarray(bits, np.uint32) << n for n, bits in enumerate(samples.values()))


def as_trace(samples, rate):
    levels = packed(samples)
    at = np.flatnonzero(np.append(True, np.diff(levels) != 0))
    signals = {name: n for n, name in enumerate(samples)}
    return Trace(at * 1e9 / rate, levels[at], signals, len(levels) * 1e9 / rate)


def save_sr(path, samples, rate, chunk=50_001):
    unit = (len(samples) + 7) // 8
    data = packed(samples).astype("<u4").view(np.uint8).reshape(-1, 4)[:, :unit]
    probes = "".join(f"probe{n + 1}={name}\n" for n, name in enumerate(samples))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("version", "2")
        archive.writestr(
            "metadata",
            f"[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1\n"
            f"total probes={len(samples)}\nsamplerate={rate:.0f} Hz\n{probes}unitsize={unit}\n",
        )
        for n, at in enumerate(range(0, len(data), chunk)):
            archive.writestr(f"logic-1-{n + 1}", data[at : at + chunk].tobytes())
    return path


def csv_text(samples, rate, heading="Time [s]", gap=",", digits=9, origin=0.0):
    """By default as Saleae Logic 2, which ends with a line for the last sample."""
    trace = as_trace(samples, rate)
    lines = [gap.join([heading, *samples])]
    rows = zip([*trace.times, trace.end], [*trace.levels.tolist(), trace.levels[-1]], strict=True)
    for ns, level in rows:
        bits = f"{level:0{len(samples)}b}"[::-1]
        lines.append(gap.join([f"{ns / 1e9 + origin:.{digits}f}", *bits]))
    return "\n".join(lines) + "\n"


@dataclass
class Decoded:
    status: int
    report: str
    error: str
    profile: dict | None
    picture: np.ndarray | None

    def figure(self, name):
        return re.search(rf"^{name}  +(.*)$", self.report, re.MULTILINE)[1]

    def section(self, title):
        """A section's text on one line, or nothing if the report lacks it."""
        found = re.search(rf"^{title}\n((?:  .*\n)+)", self.report, re.MULTILINE)
        return " ".join(found[1].split()) if found else ""

    @property
    def broken(self):
        return set(re.findall(r"(?:^| )- (\w+):", self.section("Broken limits")))


def decode(path, *flags):
    """Run the command, with its outputs beside the capture."""
    profile, png = (path.with_name(f"{path.stem}-decoded.{end}") for end in ("json", "png"))
    for old in (profile, png):
        old.unlink(missing_ok=True)
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = cli.main(["decode", str(path), "--output", str(path.parent), *flags])
    return Decoded(
        status,
        out.getvalue(),
        err.getvalue(),
        options.read_profile(str(profile)) if profile.exists() else None,
        np.asarray(Image.open(png)).astype(int) if png.exists() else None,
    )


def capture(folder, trace, rate, *flags, **sampling):
    """Sample, save and decode."""
    result = decode(save_sr(folder / "card.sr", sample(trace, rate, **sampling), rate), *flags)
    assert result.status == 0, result.error
    return result
