"""Each kind of file, however it was saved, gives the same waveform. A bad one gives a message."""

import functools
import io
import random
import re
import shutil
import subprocess
import zipfile

import numpy as np
import pytest
from tqdm import tqdm

from analyser import (
    as_trace,
    by_channel_csv,
    csv_text,
    decode,
    kvdat,
    mutate,
    packed,
    pulseview_csv,
    sample,
    save_sr,
)
from lampcard_tools.benchmarks import capture as benchmark
from lampcard_tools.capture import channels, reading, recording, sampling, sigrok, text
from lampcard_tools.cli import main
from lampcard_tools.errors import UserError
from lampcard_tools.sim import waveform
from waves import Cyt, Dp, Sm, picture

RATE = 50e6


@functools.cache
def samples():
    wave = Dp(chips=1).configure().upload(picture(0, columns=16))
    wave.frame(picture(1, columns=16), clocks=140).command(3)
    return sample(wave.trace(), RATE, drop=tuple("DEFGH"))


def short():
    return {name: bits[:1500] for name, bits in samples().items()}


def read(path, *asked, **more):
    return reading.read(path, channels.Matcher(list(asked)), **more)


def assert_same(found, expected, rate=RATE):
    trace, wanted = found.trace, as_trace(expected, rate)
    assert len(trace.signals) == len(wanted.signals)
    for name in wanted.signals:
        own = "OE" if name == "ROW" else name
        assert trace.level(own)[0] == wanted.level(name)[0]
        assert trace.edges(own) - trace.times[0] == pytest.approx(wanted.edges(name), abs=0.51)


def logic2():
    return csv_text(short(), RATE)


def each_time(change):
    return re.sub(r"(?m)^[0-9.]+(?=,)", lambda time: change(time[0]), logic2())


CSV_FORMS = {
    "logic 2": logic2,
    "logic 1": lambda: csv_text(short(), RATE, "Time[s]", ", ", 15),
    "kingst, before the trigger": lambda: csv_text(short(), RATE, "Time[s]", ", ", origin=-1e-5),
    "semicolons and decimal commas": lambda: logic2().replace(",", ";").replace(".", ","),
    "commas for both": lambda: csv_text(short(), RATE, "Time[s]", ", ").replace(".", ","),
    "quoted decimal commas": lambda: each_time(lambda t: '"' + t.replace(".", ",") + '"'),
    "pulseview": lambda: pulseview_csv(short(), RATE),
    "pulseview, labelled": lambda: pulseview_csv(short(), RATE, None) + "FRAME-END\n",
    "pulseview, resaved": lambda: pulseview_csv(short(), RATE).replace(",", ";")[:-1],
    "pulseview, pasted": lambda: pulseview_csv(short(), RATE).replace(" ", "\u00a0"),
    "logic 1 by channel": lambda: by_channel_csv(short(), RATE),
    "by channel, resaved": lambda: (
        by_channel_csv(short(), RATE).replace(", ", ";").replace(".", ",")
    ),
    "tabs": lambda: logic2().replace(",", "\t"),
    "titles": lambda: "sep=,\nPanel, 2 June\n; Sample rate: 50 MHz\nTime,12:30\n\n" + logic2(),
    "empty cells and rows": lambda: logic2().replace("\n", ",,\n,,,\n\n"),
    "exponents": lambda: each_time(lambda t: f"{float(t):.6E}"),
    "microseconds": lambda: csv_text(short(), RATE / 1e6, "Zeit (\u00b5s)"),
    "dates": lambda: each_time(lambda t: f"2024-06-02T10:20:3{t}+02:00"),
    "levels with decimals": lambda: re.sub(r",([01])\b", r",\1.0", logic2()),
    "true and false": lambda: logic2().replace(",1", ",TRUE").replace(",0", ",FALSE"),
    "no last line end": lambda: logic2().rstrip(),
}


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(text, "BLOCK", 701)


@pytest.mark.parametrize("form", CSV_FORMS)
def test_csv_forms(tmp_path, small_blocks, form):
    (tmp_path / "a.csv").write_text(CSV_FORMS[form](), encoding="utf-8")
    assert_same(read(tmp_path / "a.csv"), short())


@pytest.mark.parametrize("newline", ["\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "gb2312"])
@pytest.mark.parametrize("kind", ["csv", "vcd"])
def test_encodings(tmp_path, small_blocks, kind, encoding, newline):
    path = tmp_path / "a.txt"
    waveform.write(as_trace(short(), RATE), path)
    source = path.read_text() if kind == "vcd" else logic2().replace("Time", "\u65f6\u95f4")
    path.write_bytes(source.replace("\n", newline).encode(encoding))
    assert_same(read(path), short())


def test_logic_1_packed_and_counted_in_samples(tmp_path):
    trace = as_trace(short(), RATE)
    rows = zip(trace.times.tolist(), trace.levels.tolist(), strict=True)
    path = tmp_path / "a.csv"
    path.write_text("Sample, Data[Hex]\n" + "".join(f"{t / 20:.0f}, {v:X}\n" for t, v in rows))
    asked = [f"{name}={n}" for n, name in enumerate(short())]
    assert_same(read(path, *asked, sample_ns=20.0), short())
    with pytest.raises(UserError, match="--sample-rate"):
        read(path, *asked)


def test_kingst_session(tmp_path, monkeypatch):
    monkeypatch.setattr(recording, "_STRETCH", 50)
    (tmp_path / "a").write_bytes(kvdat(short(), RATE))
    found = read(tmp_path / "a")
    assert_same(found, short())
    assert (found.sample_ns, found.trace.end) == (20, 30_000)


def test_vcd_as_simulators_write_it(tmp_path):
    (tmp_path / "a.vcd").write_text(
        "$timescale\n 100ps\n$end $scope module top $end $var wire 1 # clk $end\n"
        "$var reg 1 b1 lat $end $var wire 2 b addr [1:0] $end $var real 64 0 volts $end\n"
        "$scope module card $end $var wire 1 # clk $end $upscope $end $enddefinitions $end\n"
        "$dumpvars x# 0b1 bx b $end\n#0\n0#\nb0 b\n#100\n1# b1 b r1.5 0\n"
        "$comment 0# #9999\n1b1 $end\n#250\nb10\nb b1 b1 0#\n#300\n1# 0#\n#400\n"
    )
    found = read(tmp_path / "a.vcd")
    edges = {name: found.trace.edges(name).tolist() for name in found.trace.signals}
    assert edges == {"CLK": [10, 25], "LE": [25], "A": [10, 25], "B": [25]}
    assert found.trace.end == 40 and "X or Z" in found.remarks[0]


@pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="sigrok-cli is not installed")
@pytest.mark.parametrize("form", ["srzip", "vcd"])
def test_files_that_sigrok_wrote(tmp_path, form):
    """At 48 MHz, whose period no VCD time unit divides. The session has a channel switched off.

    The VCD has none, since libsigrok 0.5 then writes each channel under another's name.
    """
    off = int(form == "srzip")
    (tmp_path / "raw").write_bytes((packed(samples()) << off).astype("<u2").tobytes())
    names = ",".join(f"{n + off}={name}" for n, name in enumerate(samples()))
    for step in (
        "-I binary:numchannels=9:samplerate=48000000 -i raw -O srzip -o all.sr",
        f"-i all.sr -C {names} -O {form} -o named",
    ):
        subprocess.run(["sigrok-cli", *step.split()], cwd=tmp_path, check=True, timeout=60)
    path = tmp_path / "named"
    if form == "srzip":
        assert_same(read(path), samples(), 48e6)
    found = decode(path, "--set", "gamma=1")
    assert found.figure("sample rate") == "48 MHz"
    assert (np.rint(found.picture[:4, :, 0] * 31 / 255) == picture(1, columns=16)[0]).all()


def test_sr_chunks_go_in_numeric_order(tmp_path):
    assert_same(read(save_sr(tmp_path / "a.sr", short(), RATE, chunk=101)), short())


@pytest.mark.parametrize("rate", [24e6, 50e6, 62.5e6, 80e6, 150e6, 500e6])
def test_the_sample_rate_is_found_from_rounded_times(rate):
    counts = np.cumsum(np.random.default_rng(0).integers(2, 9, 5000))
    assert sampling.sample_period(np.rint(counts * 1e9 / rate)) == pytest.approx(1e9 / rate, 0.01)


@pytest.mark.parametrize(
    ("names", "signals"),
    [
        ("DCLK|Lat|/OE|Red 1|b|B1", "CLK LE OE R1 B B1"),
        ("CH0 clk|hub75.STB|OE/ROW|addr[2]|ROW_A|SDI", "CLK LE OE C A R1"),
        ("CLK|SCLK|R|nOE", "CLK LE R1 OE"),
        ("clock|R0|G0|B0|R1|G1|B1", "CLK R1 G1 B1 R2 G2 B2"),
    ],
)
def test_usual_names(names, signals):
    found = channels.Matcher([])([*names.split("|"), "Channel 9"])
    assert found == {signal: n for n, signal in enumerate(signals.split())}


def test_channels_by_option():
    match = channels.Matcher(["dclk=channel 5,LAT=7", "R1=G1", "B1="])
    assert match(["Channel 5", "D7", "G1", "B1", "OE"]) == {"CLK": 0, "LE": 1, "R1": 2, "OE": 4}
    assert channels.Matcher(["CLK=1"])(["brown", "yellow"]) == {"CLK": 1}


def refusal(path, *flags):
    found = decode(path, *flags)
    assert found.status == 1 and not found.report
    return found.error


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--channel CLOK=1", "NAME=COLUMN"),
        ("--channel CLK=nine", "no channel called 'nine'"),
        ("--channel CLK=LE --channel LE=LE", "shares"),
        ("--channel CLK=", "without its clock"),
        ("--channel D0=LE --channel CLK=CLK", "strings"),
        ("--chip sm16705pd", "D0=COLUMN"),
        ("--sample-rate fast", "100M"),
        ("--set widht=3", "did you mean width"),
        ("--set chip=dp3252", "--chip"),
    ],
)
def test_bad_options(tmp_path, flags, message):
    assert message in refusal(save_sr(tmp_path / "a.sr", short(), RATE), *flags.split())


def test_unnamed_channels_are_listed_with_their_edges(tmp_path):
    unnamed = {f"D{n}": bits for n, bits in enumerate(short().values())}
    edges = np.count_nonzero(np.diff(short()["CLK"]))
    assert f"'D2' {edges}" in refusal(save_sr(tmp_path / "a.sr", unnamed, RATE))


VCD_HEAD = b"$timescale 1ns $end $var wire 1 ! CLK $end $enddefinitions $end\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a VCD"),
        (b"Dear diary\n", "heading"),
        (b"Time [s],CLK\n0,0\n1,0\n", "ever changes"),
        (b"Time [s],CLK,clock\n0,0,1\n", "--channel CLK=COLUMN"),
        (b"t\nTime [s],CLK\n0,0\n\n2,1\n1,0\n", "line 6, '1,0', is earlier"),
        (b"Time [s],CLK\n0,0\n1.2E-3,1\n1.2E-3,0\n", "spreadsheet rounded"),
        (b"Time [s],CLK\n0,0\n1,3.3\n", "digital channels only"),
        (b"Time [s],CLK\n0,0\nnan,1\n", "line 3"),
        (b"Time [s],CLK\n0,0\n#N/A,1\n2,0\n", "line 3, '#N/A,1'"),
        (b"Time[s],CLK,Time[s],LE\nn/a,0,0,0\n2,1,1,1\n", "line 2, 'n/a,0,0,0'"),
        (b"Time [s],CLK\ns,V\n0,1\n", "line 2"),
        (b"Time [s],CLK,LE\n0,0,0\n1,1\n2,0,0\n", "3 columns"),
        (b"$var wire 1 ! CLK $end $enddefinitions $end\n", "$timescale"),
        (b"$timescale 1ns $end $var wire", "cut short"),
        (VCD_HEAD + b"#5 1! #4 0!\n", "'#4' is earlier"),
        (VCD_HEAD + b"#0 1! hello\n", "'hello'"),
        (b"logic,logic\n0,1\n1,0\n", "--sample-rate"),
        (b"; Samplerate: 1 MHz\nCLK,LE\n0,1\n1,3.3\n", "line 4, '1,3.3'"),
        (b"Time[s],CLK,Time[s],LE\n0,0,0,0\n2,1,1,1\n1,0,,\n", "line 4, '1,0,,', is earlier"),
        (b"<settings/>kvdat\0\0\0" + bytes(32), "0 samples"),
        (kvdat({"CLK": np.arange(99) % 2}, RATE)[:-9], "cut short"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"x" * (3 << 20), "line of over"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files(tmp_path, content, message):
    (tmp_path / "a").write_bytes(content)
    assert message in refusal(tmp_path / "a")


def test_a_file_cut_short_keeps_its_whole_lines(tmp_path):
    (tmp_path / "a.csv").write_text(logic2()[:-5])
    found = read(tmp_path / "a.csv")
    assert_same(found, short())
    assert "cut short" in found.remarks[0]


def test_size_limits(tmp_path, monkeypatch):
    path = save_sr(tmp_path / "a.sr", short(), RATE)
    for module, limit, message in (
        (recording, "MAX_CHANGES", "over 100 changes"),
        (reading, "MAX_BYTES", "the limit is 100"),
        (sigrok, "_MAX_DIRECTORY", "zip directory"),
    ):
        with monkeypatch.context() as patch:
            patch.setattr(module, limit, 100)
            assert message in refusal(path)


@pytest.mark.parametrize(
    ("method", "member", "message"),
    [
        (zipfile.ZIP_DEFLATED, "logic-1-2", "unpack to"),
        (zipfile.ZIP_DEFLATED, "metadata", "the limit is"),
        (zipfile.ZIP_BZIP2, "", "packed in a way"),
    ],
)
def test_zip_bombs_are_refused_before_unpacking(tmp_path, method, member, message):
    path = save_sr(tmp_path / "a.sr", short(), RATE)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("logic-1-2", bytes(1000), method)
        if member:
            archive.getinfo(member).file_size = 1 << 40
    assert message in refusal(path)


def test_nothing_is_overwritten(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save_sr(tmp_path / "a.sr", samples(), RATE)
    assert main(["decode", "a.sr"]) == main(["decode", "a.sr"]) == 0
    profile, png = tmp_path / "a-decoded.json", tmp_path / "a-decoded.png"
    profile.write_text("tuned for days")
    png.unlink()
    assert main(["decode", "a.sr"]) == 1 and "--force" in capsys.readouterr().err
    assert profile.read_text() == "tuned for days" and not png.exists()
    assert main(["decode", "a.sr", "--force"]) == 0 and "dp3364s" in profile.read_text()
    assert main(["decode", "a.sr", "-o", "new/er"]) == 0
    assert (tmp_path / "new/er" / png.name).read_bytes() == png.read_bytes()
    png.unlink()
    png.hardlink_to(tmp_path / "a.sr")
    assert main(["decode", "a.sr", "--force"]) == 1 and zipfile.is_zipfile(png)


def test_progress_goes_to_a_terminal_only(tmp_path, monkeypatch):
    def at_once(**given):
        return tqdm(**given | {"delay": 0, "mininterval": 0, "miniters": 0})

    monkeypatch.setattr("lampcard_tools.commands.decode.tqdm", at_once)
    path = save_sr(tmp_path / "a.sr", samples(), RATE, chunk=10_000)
    assert decode(path).error == ""
    monkeypatch.setattr("io.StringIO", type("Terminal", (io.StringIO,), {"isatty": lambda _: True}))
    found = decode(path)
    shares = [int(share) for share in re.findall(r"(\d+)%", found.error)]
    assert shares == sorted(shares) and len(set(shares)) > 4 and shares[-1] == 100
    assert "%" not in found.report


def test_the_benchmark_decodes_what_it_generates(monkeypatch):
    monkeypatch.setattr(benchmark, "EDGES", 60_000)
    monkeypatch.setattr(benchmark, "_GROUPS", 16)
    rows = list(benchmark.figures())
    assert [target for _, _, target in rows] == ["60 s or less", "under 1 GB"] * 3


def fuzz_files(folder, seeds):
    waveform.write(as_trace(short(), RATE), folder / "a.vcd")
    whole = save_sr(folder / "a.sr", short(), RATE).read_bytes()
    with zipfile.ZipFile(folder / "a.sr") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    sources = [(folder / "a.vcd").read_bytes(), whole, None]
    forms = ("logic 2", "dates", "commas for both", "pulseview", "logic 1 by channel")
    sources += [kvdat(short(), RATE), *(CSV_FORMS[form]().encode() for form in forms)]
    for seed in seeds:
        rng, source = random.Random(seed), sources[seed % len(sources)]
        if source:
            (folder / "fuzz").write_bytes(mutate(rng, source, (b"$end", b"b")))
        else:
            with zipfile.ZipFile(folder / "fuzz", "w") as archive:
                for name, data in members.items():
                    archive.writestr(name, data if name == "version" else mutate(rng, data))
        yield decode(folder / "fuzz")


def fuzz_waveforms(folder, seeds):
    levels = picture(0, top=7, columns=16)
    sources = [
        samples(),
        sample(Cyt("shift").cycle(levels).cycle(levels).cycle(levels).trace(), 100e6),
        sample(Sm().frame(levels[0, :, :5], "1" * 32).frame(levels[0, :, :5]).trace(), 8e6),
    ]
    for seed in seeds:
        rng, kind = np.random.default_rng(seed), seed % 3
        first, last = np.sort(rng.integers(0, len(packed(sources[kind])), 2))
        part = slice(first, last + 1) if seed % 2 else slice(None)
        wires = {name: bits[part].copy() for name, bits in sources[kind].items()}
        for name in rng.choice(list(wires), rng.integers(0, 4)):
            other = wires[rng.choice(list(wires))]
            noise = rng.random(len(other)) < rng.choice([0.001, 0.02, 0.5])
            wires[name] = [other, 0 * other, 1 - wires[name], wires[name] ^ noise][rng.integers(4)]
        kept = {n: bits for n, bits in wires.items() if n in ("CLK", "D0") or rng.random() < 0.85}
        chips = [("dp3252", "fm6373", "icn2053"), ("cyt5024", "fm6127", "fm6363"), ("sm16705pd",)]
        flags = ["--chip", rng.choice(chips[kind])] if seed % 5 < 3 else []
        yield decode(save_sr(folder / "fuzz.sr", kept, (RATE, 100e6, 8e6)[kind]), *flags)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(("fuzz", "count"), [(fuzz_files, 450), (fuzz_waveforms, 150)])
def test_fuzz_gives_a_report_or_a_message(tmp_path, fuzz, count):
    results = list(fuzz(tmp_path, range(count)))
    assert {found.status for found in results} == {0, 1}
    for found in results:
        assert "lampcard: " in found.error if found.status else "Broken limits" in found.report
