"""Profiles as people type and save them, for the tests on CPython and on MicroPython."""

import json
import random
import re
from pathlib import Path

FIXTURES = sorted((Path(__file__).parents[1] / "profiles_v1").glob("*.json"))

CLEAN = """{
  "version": 1,
  "chip": "dp3364s",
  "width": 32,
  "height": 16,
  "scan": 4,
  "brightness": 0.25,
  "mirror": true,
  "row_driver": "shift_blank",
  "pixel_map": "1:0>7 0:0>7",
  "unused": [0, 1, 2],
  "pins": {"clk": 14, "le": 15},
  "registers": {"0x08": 127, "0x0a": [96, 97, 98], "scan": 4}
}
"""
MEANING = {
    "chip": "dp3364s",
    "width": 32,
    "height": 16,
    "scan": 4,
    "brightness": 0.25,
    "mirror": True,
    "row_driver": "shift_blank",
    "pixel_map": "1:0>7 0:0>7",
    "unused": (0, 1, 2),
    "pins": {"clk": 14, "le": 15},
    "registers": {8: 127, 10: (96, 97, 98), "scan": 4},
}


def edited(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new).encode()


SAME = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 from Notepad": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16, big-endian": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-le"),
    "UTF-32": CLEAN.encode("utf-32"),
    "CRLF": edited("\n", "\r\n"),
    "CR": edited("\n", "\r"),
    "tabs": edited(" ", "\t"),
    "no-break spaces": edited(" ", "\xa0"),
    "no-break spaces in a code page": CLEAN.replace(" ", "\xa0").encode("cp1252"),
    "blank lines": edited("\n", " \n\n"),
    "one line": json.dumps(json.loads(CLEAN), separators=(",", ":"), sort_keys=True).encode(),
    "a line for each number": json.dumps(json.loads(CLEAN), indent=4).encode(),
    "upper case": CLEAN.upper().encode(),
    "title case": CLEAN.title().encode(),
    "spaces around quotes": edited('"', ' " '),
    "spaces around commas": edited(",", " , "),
    "spaces in names": edited("_", " "),
    "hyphens in names": edited("_", "-"),
    "hex as text": edited("127", '"0x7F"'),
    "binary as text": edited("127", '"0b1111111"'),
    "a decimal address": edited('"0x08"', '"8"'),
    "numbers as text": re.sub(r"(?<=[ \[])([\d.]+)(?=[,\]}])", r'"\1"', CLEAN).encode(),
    "whole numbers with a point": re.sub(r"(?<=[ \[])(\d+)(?=[,\]}])", r"\1.0", CLEAN).encode(),
    "an exponent": edited("0.25", "2.5E-1"),
    "no zero before the point": edited("0.25", ".25"),
    "yes": edited("true", '"Yes"'),
    "trailing commas": edited("]", ",]").replace(b"}\n}", b",},\n}"),
    "an escaped > from PowerShell": edited(">", "\\u003e"),
    "another name for a pin": edited('"le"', '"LAT"'),
    "comments": b'# "mine\n' + edited("0.25,", "0.25/* dim,\n */, // 1/4 \xe9 /*") + b"//",
    "comments in UTF-16": ("// 灯板 “一”\n" + CLEAN).encode("utf-16"),
    "as a seller writes": edited('"scan": 4,', '"scan": "1/4",').replace(b"0.25", b'"25 %"'),
    "printed names": edited("shift_blank", "SM5368PF").replace(b"dp3364s", b"DP3364SA"),
    "pins by name": edited("14", '"GP14"').replace(b"15", b'"gpio 15"'),
    "no version": edited('"version": 1,', ""),
    "null for a default": edited('"mirror"', '"gamma": null, "mirror"'),
}

# The file, and the words of its refusal.
REFUSED = {
    "empty": (b" \n", "empty"),
    "a newer version": (b'{"new_key": 1, "version": 2}', "version=2: .*install a newer one"),
    "a list": (b"[1]", "line 1: expected the {"),
    "a code fence": (b"```json\n" + CLEAN.encode() + b"```", "line 1: .*```json"),
    "a fault after comments": (b'/* a\nb */ { // c\n"chip" 1}', "line 3: expected a colon"),
    "an open comment": (edited('  "scan": 4,', "  /* 1/4"), "line 6: a comment is not closed"),
    "hzeller's rows": (edited('"height"', '"rows"'), "rpi-rgb-led-matrix.* use height"),
    "hzeller's cols": (edited('"width"', '"--led-cols"'), "rpi-rgb-led-matrix.* use width"),
    "hzeller's chain": (edited('"mirror"', '"chain"'), "rpi-rgb-led-matrix.* use panels"),
    "too many percent": (edited("0.25", '"130%"'), "brightness='130%': must be a number"),
    "a wrong unit": (edited('"mirror": true', '"dclk_hz": "8 mA"'), "dclk_hz='8 mA': must be"),
    "a scan that is no 1/n": (edited('"scan": 4,', '"scan": "3/4",'), "scan='3/4': must be"),
    "a row chip as the chip": (edited("dp3364s", "DP32020A"), "the rows: use row_driver=shift"),
    "a chip that is not driven": (edited("dp3364s", "SM16380SC"), "SM16380SC is not supported"),
    "two profiles": (2 * CLEAN.encode(), "line 15: expected nothing after"),
    "a decimal comma": (edited("0.25", "0,25"), "line 7: .*take a point"),
    "a decimal comma at the end": (b'{"chip": "dp3252", "brightness": 0,5}', "take a point"),
    "a missing comma": (edited("32,", "32"), "line 5: expected a comma"),
    "a missing comma in a list": (edited("0, 1", "0 1"), "line 11: expected a comma"),
    "two commas in a list": (edited("0, 1", "0,, 1"), "line 11: expected a number"),
    "a missing colon": (edited('"width":', '"width"'), "line 4: expected a colon"),
    "a missing value": (b'{"chip": "dp3252", "gamma": }', "expected a number"),
    "a missing quote": (edited('s",', "s,"), "line 3: a quote is not closed"),
    "the wrong bracket": (edited("2]", "2}"), "line 11: expected a comma or ]"),
    "single quotes": (edited('"', "'"), "line 2: .*double quotes"),
    "curly quotes": (edited('"chip"', "“chip”"), "line 3: .*curly quotes"),
    "curly quotes in UTF-16": (CLEAN.replace('"chip"', "“chip”").encode("utf-16"), "curly quotes"),
    "lines that end in CR": (edited("32,", "32").replace(b"\n", b"\r"), "line 5: "),
    "a backslash": (edited("t_b", "t\\_b"), "line 9: a backslash must be written twice"),
    "bare hex": (edited("127", "0x7F"), 'line 13: .*as in "0x7F"'),
    "NaN": (edited("0.25", "NaN"), "line 7: expected a number"),
    "NaN as text": (edited("0.25", '"nan"'), "brightness='nan': must be a number from 0 to 1"),
    "only a point": (edited("0.25", "."), "line 7: expected a number"),
    "only a point, as text": (edited("0.25", '"."'), "brightness='.': must be a number"),
    "a percentage": (edited("0.25", "25"), "brightness=25: must be a number from 0 to 1"),
    "true for a number": (edited("32", "true"), "width=True: must be a whole number"),
    "a fraction": (edited("32", "32.5"), "width=32.5: must be a whole number"),
    "a value past a byte": (edited("127", '"0x100"'), r"registers\[0x08\]='0x100': .* to 255"),
    "an address in no clear base": (edited('"0x0a"', '"10"'), "write the address in hex"),
    "a key twice": (edited('"width"', '"scan"'), "line 6: scan is given twice"),
    "a key twice, spelled two ways": (edited('"mirror": true', '"Row Driver": 1'), "given twice"),
    "a register twice": (edited('"0x0a"', '"0x8"'), "given twice"),
    "a mistyped key": (edited("brightness", "brigthness"), r"did you mean brightness\?"),
    "a British key": (edited("mirror", "colour_order"), r"did you mean color_order\?"),
    "a shortened key": (edited("mirror", "refresh"), r"did you mean refresh_hz\?"),
    "a mistyped chip key": (edited('"chip"', '"chips"'), r"did you mean chip\?"),
    "another chip's key": (edited("mirror", "trailer"), "not a setting of dp3364s"),
    "an unknown chip": (edited("dp3364s", "xy1234"), "chip='xy1234': must be one of .*dp3364s"),
    "no chip": (b"{}", "chip is missing"),
    "deep nesting": (b'{"chip": ' + b"[" * 5000 + b"]" * 5000 + b"}", "line 1: "),
}

_VALUES = [None, True, -1, 0, 1, 3, 16, 0.5, 1e30, 2**70, "", "x", "0x", "1e", "-", [], {}]
_VALUES += [[1], [0, 0], [1, 2, 3], [None] * 3, [[1]], ["a"], {"a": 1}, {"0x02": 0}, {"": []}]


def mutants(seed, count):
    """Good profiles with some bytes damaged, or with a wrong value for some key."""
    draw = random.Random(seed)
    texts = [CLEAN.encode()] + [path.read_bytes() for path in FIXTURES]
    keys = sorted({key for text in texts for key in json.loads(text)})
    for n in range(count):
        data = draw.choice(texts)
        if n % 2:
            profile = json.loads(data)
            profile[draw.choice(draw.choice([keys, list(profile)]))] = draw.choice(_VALUES)
            yield json.dumps(profile).encode()
            continue
        for _ in range(draw.randint(1, 2)):
            at = draw.randrange(len(data))
            new = bytes(draw.choices(b' \n{}[]",:.-+e0123456789x\\\xff\0', k=draw.randint(0, 2)))
            data = data[:at] + new + data[at + draw.randint(0, 2) :]
        yield data
