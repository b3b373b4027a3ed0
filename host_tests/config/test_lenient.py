"""Settings as sellers, datasheets and other libraries write them."""

import json

import pytest

from lampcard.chips import catalog, printed_names
from lampcard.chips.profile import builtin, merge, parse
from lampcard.config import wifi
from lampcard_tools import options
from lampcard_tools.cli import main, parser
from lampcard_tools.sim.board import Board

PANEL, PLAIN, STRING = "dp3364s-64x32", "hub75-64x32", "sm16705pd-60"


class Pin:
    def __init__(self, printed):
        self.printed = printed

    def __repr__(self):
        return self.printed


@pytest.mark.parametrize(
    ("profile", "key", "spellings", "plain"),
    [
        (PANEL, "scan", ["1/16", "16S", "1:16", "1/16 scan", "S16", " 1 / 16 ", 1 / 16], 16),
        (PANEL, "scan", ["static"], 1),
        (PANEL, "dclk_hz", ["8 MHz", "8mhz", "8M", "8000 kHz", "8,000,000", "8 000 000"], 8000000),
        (PANEL, "dclk_hz", ["16.777217 MHz", "16,777217 MHz"], 16_777_217),
        (PANEL, "refresh_hz", ["3840Hz", "3.84 kHz", "3,840"], 3840),
        (PANEL, "fps", ["59.5 Hz", "59,5"], 59.5),
        (PANEL, "brightness", ["30%", "30 %", "0,3"], 0.3),
        (PANEL, "white_balance", [["100%", "90%", 0.8], "1, 0.9, 80%"], (1, 0.9, 0.8)),
        (PANEL, "current_ma", ["7.5 mA", "7,5mA", ["7.5mA"] * 3], 7.5),
        (PANEL, "rext_ohms", ["4k7", "4.7 kΩ", "4700 ohms"], 4700),
        (PANEL, "drive_ma", ["8 mA", "8", 8.0], 8),
        (PANEL, "board", ["pico", "Pico 2 W", "Raspberry Pi Pico", "I75"], "interstate75"),
        (PANEL, "pins", [{"CLK": "GP16"}, {"clk": Pin("Pin(GPIO16, mode=IN)")}], {"clk": 16}),
        (PANEL, "panels", ["2x1", "2 X 1", "2×1", "2,1"], (2, 1)),
        (PANEL, "pixel_map", [4, "4"], "z_stripe"),
        (PANEL, "pixel_map", [0], "plain"),
        (PANEL, "pixel_map", [22], "p4_outdoor"),
        (PANEL, "rotation", ["270°", -90, "270 deg"], 270),
        (PANEL, "mirror", ["on"], True),
        (PANEL, "stream", ["E1.31", "sACN"], "sacn"),
        (PANEL, "stream", ["Art-Net"], "artnet"),
        (PANEL, "comment", [["a", "b"]], "a\nb"),
        (PLAIN, "blanking_ns", ["1.5 us", "1,5 µs", "1500ns"], 1500),
        (PLAIN, "oe_polarity", ["active high"], "high"),
        (PLAIN, "chip", ["FM6124DJ", "icnd2037bp", "MBI 5024GP", "SM16208SJ"], "cyt5024"),
        (PLAIN, "row_driver", ["DP32020A", "ICN2018"], "shift"),
        (PLAIN, "row_driver", ["RUC7258D", "TC7262FJ", "SN74HC138N", "DP32019B"], "binary"),
        (PLAIN, "row_driver", ["SM5266PH"], "sm5266"),
        (STRING, "pin", ["GP16", "board.GP16", Pin("Pin(16, mode=OUT)")], 16),
        (STRING, "pin", [["GP2", Pin("Pin(GPIO3, mode=IN)")], "GP2, GP3"], (2, 3)),
        (STRING, "color_order", ["GRB", "GRBW", "GRB+CCT", "g, r, b"], "grbwy"),
    ],
)  # fmt: skip
def test_it_is_read_and_saved_as_the_plain_value(profile, key, spellings, plain):
    for given in spellings:
        found = merge(builtin(profile), {key: given})
        assert found[key] == plain and type(found[key]) is type(plain), given
        assert json.loads(options.profile_text(found))[key] == json.loads(json.dumps(plain))


@pytest.mark.parametrize(
    ("profile", "key", "values"),
    [
        (PANEL, "dclk_hz", ["8", "MHz", "80 MHz", "1,500 MHz", "8.0.0 MHz", "8 MHz!"]),
        (PANEL, "scan", ["2/16", "1/0", "s", 0.3, 1 / 128, True]),
        (PANEL, "width", ["50%", "64 MHz", "64x32"]),
        (PANEL, "pixel_map", [23, -1, True, 1.5]),
        (PANEL, "board", ["esp32", ""]),
        (PANEL, "name", ["x" * 501, {}]),
        (STRING, "pin", ["GP30", "D4", "GP", Pin("Pin(EXT_GPIO0, mode=OUT)"), object()]),
        (STRING, "color_order", ["rg", "rrb", "rgw", ""]),
    ],
)
def test_what_has_no_one_meaning_is_refused(profile, key, values):
    for value in values:
        with pytest.raises(ValueError, match=f"^{key}=.*: must"):
            merge(builtin(profile), {key: value})


def test_set_keeps_the_commas_of_words_and_amounts():
    words = ["comment=Left, Top", "name=7", "dclk_hz=8,000,000", "scan=1/8", "brightness=0,5"]
    arguments = parser("plan").parse_args(["plan", *(f"--set={word}" for word in words)])
    found = options.settings(arguments)
    assert [found[word.split("=")[0]] for word in words] == ["Left, Top", "7", 8_000_000, 8, 0.5]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32-be"])
def test_a_name_keeps_its_letters(encoding):
    name = 'Tür 一 💡 "A" // #1 \\ /* x */'
    settings = parse(
        json.dumps({"Name": name, "chip": "cyt5024"}, ensure_ascii=False).encode(encoding)
    )
    assert settings["name"] == json.loads(options.profile_text(settings))["name"] == name
    assert parse(options.profile_text(settings).encode()) == settings


def test_plain_settings_load_no_lenient_code():
    board, loaded = Board(), set()
    board.path("lampcard.json").write_text(options.profile_text(builtin(PLAIN)))
    module = board.module
    board.module = lambda name: loaded.add(name.split(".")[-1]) or module(name)
    extras = {"lenient", "spellings", "printed_names", "edited_text", "geometry"}
    board.lampcard.open(brightness=0.5)
    assert "profile_reader" in loaded and not loaded & extras
    board.lampcard.open(scan="1/16").brightness = "30%"
    assert "spellings" in loaded and "lampcard.config.spellings" not in board.modules


@pytest.mark.parametrize(
    "name",
    "SM16380SC SM16380 ICND1065AP DP3364H DP3364Q MBI5153GP SM16169SH ICN2038 TC7559".split(),
)
def test_a_look_alike_is_not_taken_for_a_supported_chip(name, capsys):
    assert main(["chips", name.lower()]) == 0
    assert capsys.readouterr().out.startswith(f"{name} is not supported: ")


@pytest.mark.parametrize(
    ("chip", "prints"),
    [
        ("cyt5024", "FM6124DJ MBI5124GP ICN2037BP"),
        ("fm6126a", "FM6126 FM6126A FM6126B"),
        ("fm6127", "FM6127"),
        ("icn2038s", "ICN2038S ICND2038S"),
        ("dp3246", "DP3246A"),
        ("icn2053", "ICN2053 ICND2053 ICND2153AP FM6353Q"),
        ("fm6363", "FM6363 FM6363C"),
        ("fm6373", "FM6373 FM6373C"),
        ("icnd1065l", "ICND1065L ICN1065L ICND1065S ICND1065LAP"),
        ("icnd2055", "ICND2055 ICN2055AP"),
        ("sm16380sh", "SM16380SH SM16380SA"),
    ],
)
def test_a_printed_name_leads_to_the_protocol_that_it_speaks(chip, prints):
    assert {printed_names.find(name).value for name in prints.split()} == {chip}


def test_the_chips_command(capsys):
    assert main(["chips", "FM6124DJ", "dp32020a"]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "FM6124DJ drives the LEDs' columns: use chip=cyt5024",
        "DP32020A drives the rows: use row_driver=shift",
    ]
    assert main(["chips", "FM61245"]) == 1
    assert "not a chip that lampcard knows" in capsys.readouterr().err
    assert main(["chips"]) == 0
    listed = capsys.readouterr().out.split()
    for chip in catalog.names():
        assert chip in listed and printed_names.find(chip).value == chip


def test_a_new_chip_is_known_from_the_catalog_alone(monkeypatch):
    monkeypatch.setattr(catalog, "names", lambda: ["dp3369s", "mbi5153"])
    assert [printed_names.find(name).value for name in ("DP3369S", "MBI5153")] == catalog.names()
    assert [part.value for part in printed_names.every() if part.name == "MBI5153"] == ["mbi5153"]


def test_wifi_is_read_as_leniently_as_a_profile():
    text = '// home\r\n{"SSID": "a//b #1", /* x */\r\n'
    text += '"password": "p\\\\ \\"\xa0/* */",\xa0"country": null,\r\n'
    found = wifi.parse((text + '"Host Name": " sign ", "comment": ["x"],}').encode("utf-16"))
    assert found == {"ssid": "a//b #1", "password": 'p\\ "\xa0/* */', "hostname": "sign"}
    assert wifi.parse(b'{"ssid": "old", "ssid": "new"}') == {"ssid": "new"}  # as first released


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('"password" "hunter222"', "expected a colon"),
        ('"password": hunter222', "in double quotes"),
        ('"password": "hunter"222"', "8 to 64"),
        ('"password": "hunter222"hunter"', "expected a comma"),
        ('"password": "\\hunter222"', "backslash"),
        ('"password": “hunter222”', "curly quotes"),
        ('"hunter222": ""', "none of ssid"),
    ],
)
def test_a_wifi_error_names_the_line_but_no_secret(line, cause):
    with pytest.raises(ValueError, match=f"^line 3: .*{cause}") as raised:
        wifi.parse(f'{{\n"ssid": "n",\n{line}\n}}'.encode())
    assert "hunter" not in str(raised.value)
