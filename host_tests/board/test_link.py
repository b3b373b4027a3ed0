"""Finding a board, reaching its REPL, and its files."""

import errno
import os
import random
import time

import pytest
import serial

import bridge
from lampcard_tools.board import link, places, tree, usb
from lampcard_tools.errors import UserError
from lampcard_tools.sim import images
from lampcard_tools.sim.circuit import Circuit
from lampcard_tools.sim.pico import Pico
from mock_board import MockBoard, no_pauses, plug_in, port, put


@pytest.fixture
def mock(tmp_path):
    with no_pauses():
        yield MockBoard(tmp_path / "board")


@pytest.fixture
def board(mock):
    with mock.serve() as url, link.connect(url) as connected:
        yield connected


def refusal(where):
    with pytest.raises(UserError) as caught, link.connect(where):
        pass
    return str(caught.value)


def test_scripts_share_variables_and_faults_are_reported(board):
    assert board.run("x = 6\nprint('a')\nprint('b')") == "a\nb\n"
    with pytest.raises(UserError, match="^the board reports ValueError: no good$"):
        board.run("raise ValueError('no good')")
    with pytest.raises(UserError, match="run lampcard flash"):
        board.run("import lampcard")
    assert board.value("print([x * 7])") == [42]


@pytest.mark.parametrize("size", [0, 1, 1536, 1537, 5000])
def test_files_come_back_exactly(mock, board, size):
    data = random.Random(size).randbytes(size)
    board.write("/it's/a b/c.bin", b"before")
    board.write("/it's/a b/c.bin", data)
    assert mock.files() == {"it's/a b/c.bin": data}
    assert board.read("/it's/a b/c.bin") == data
    for _ in range(2):
        board.remove("/it's/a b/c.bin")
        assert board.read("/it's/a b/c.bin") is None


def test_a_full_board_keeps_the_old_file(mock, board):
    board.write("/a", b"old")
    mock.room = 2000
    with pytest.raises(UserError, match="full"):
        board.write("/a", bytes(5000))
    assert mock.files() == {"a": b"old"}


def test_a_pulled_cable_keeps_the_old_file(mock, board):
    board.write("/a", b"old")
    mock.cut_at = len(mock.scripts) + 2
    with pytest.raises(UserError, match="unplugged"):
        board.write("/a", bytes(5000))
    assert mock.files()["a"] == b"old"


def test_the_board_is_left_at_its_usual_prompt(mock):
    with mock.serve() as url:
        with link.connect(url):
            assert mock.raw
        time.sleep(0.2)
    assert not mock.raw


def test_a_board_inside_a_frame_is_reached_after_a_silence(mock):
    def exchange(data):
        if data and not first:
            first.append(data)
            mock.exchange(b"Ada")  # a frame has just begun
        return mock.exchange(data)

    first, mock.streaming = [], True
    with bridge.serve(exchange, 0.02) as url, link.connect(url) as board:
        assert first == [b"\x03"]
        assert board.run("print(1)") == "1\n"


def test_a_board_left_half_way_through_a_script_is_reached(mock):
    mock.exchange(b"\x01\x05A\x01open('/oops', 'wb')")
    with mock.serve() as url, link.connect(url) as board:
        assert board.run("print(1)") == "1\n"
    assert not mock.files()


def test_a_silent_port_is_given_up_on(monkeypatch):
    monkeypatch.setattr(link, "PATIENCE_S", 0.5)
    with bridge.serve(lambda data: b"", 0.02) as url:
        assert "no prompt" in refusal(url)


def test_a_port_that_never_stops_talking_is_given_up_on(mock, monkeypatch):
    def exchange(data):
        return b"tick\r\n" if babbling else mock.exchange(data)

    babbling = False
    with bridge.serve(exchange, 0.01) as url, link.connect(url) as board:
        monkeypatch.setattr(link, "PATIENCE_S", 0.1)
        babbling = True
        with pytest.raises(UserError, match="stopped answering"):
            board.run("pass")
        with pytest.raises(UserError, match="no prompt"):
            board.run("pass")


@pytest.mark.parametrize("damage", [b"<:AAAA", b"<:tick\r\nQUJD"])
def test_what_is_read_is_checked(mock, damage):
    def exchange(data):
        answer = mock.exchange(data)
        if b"<:QUJD" in answer and spoilt.pop():
            return answer.replace(b"<:QUJD", damage)
        return answer

    put(mock.root, {"a": b"ABCDEF"})
    with bridge.serve(exchange, 0.02) as url, link.connect(url) as board:
        spoilt = [False, True, True]
        assert board.read("/a") == b"ABCDEF"
        spoilt = [True] * 3
        with pytest.raises(UserError, match="damaged"):
            board.read("/a")


def test_what_is_written_is_checked(mock):
    def exchange(data):
        return mock.exchange(data.replace(b"QUJD", b"QUJE"))

    put(mock.root, {"a": b"old"})
    with bridge.serve(exchange, 0.02) as url, link.connect(url) as board:
        with pytest.raises(UserError, match="damaged"):
            board.write("/a", b"ABCDEF")
    assert mock.files() == {"a": b"old"}


@pytest.mark.parametrize(
    ("runtime", "words"),
    [
        ({"version": (1, 24, 1)}, "MicroPython 1.24.1 on .* needs MicroPython 1.25 or newer"),
        ({"version": (1, 9, 4)}, "needs MicroPython 1.25"),
        (
            {"name": "circuitpython", "version": (9, 0, 5), "platform": "RP2040"},
            "CircuitPython 9.1",
        ),
        *(
            (
                {"name": "circuitpython", "version": (9, 2, patch), "platform": "RP2040"},
                f"CircuitPython 9.2.{patch} .* 9.2.2 to 9.2.6 .* 9.2.7 or newer",
            )
            for patch in (2, 6)
        ),
        ({"platform": "esp32"}, "needs an RP2040 or RP2350"),
    ],
)
def test_an_unfit_runtime_is_explained(tmp_path, runtime, words):
    with no_pauses(), MockBoard(tmp_path, **runtime).serve() as url:
        with pytest.raises(UserError, match=words), link.connect(url):
            pass


def test_only_a_port_with_a_boards_ids_is_chosen(monkeypatch, tmp_path):
    printer, probe = port("printer", 0x1A86, 0x7523), port("probe", 0x2E8A, 0x000C)
    plug_in(monkeypatch, tmp_path, [printer, probe, port("uart", None, None), port("pico")])
    assert usb.find_port() == "pico"
    plug_in(monkeypatch, tmp_path, [printer, probe, port("uart", None, None)])
    monkeypatch.setattr(link, "_Transport", lambda *_, **__: pytest.fail("opened a port"))
    said = refusal(None)
    assert "no board found" in said and "printer" in said and "uart" not in said


def test_several_boards_are_listed(monkeypatch, tmp_path):
    plug_in(monkeypatch, tmp_path, [port("one"), port("two", 0x239A, 0x80F4)])
    said = refusal(None)
    assert "--port" in said and "one" in said and "two" in said


@pytest.mark.parametrize("interface", ["CircuitPython CDC2 control", None])
def test_a_data_port_is_not_a_second_board(monkeypatch, tmp_path, interface):
    ports = [port("acm1", 0x239A, 0x80F4, "E6", interface), port("acm0", 0x239A, 0x80F4, "E6")]
    plug_in(monkeypatch, tmp_path, ports)
    assert usb.find_port() == "acm0"


@pytest.mark.parametrize(
    "sign",
    [
        {"media/me/RPI-RP2/INFO_UF2.TXT": b"UF2 Bootloader v3.0\nBoard-ID: RPI-RP2\n"},
        {"Volumes/RP2350/INFO_UF2.TXT": b"Model: Raspberry Pi RP2350\nBoard-ID: RP2350\n"},
        {"sys/bus/usb/devices/1-2/uevent": b"DEVTYPE=usb_device\nPRODUCT=2e8a/3/100\n"},
    ],
)
def test_bootsel_mode_is_explained(monkeypatch, tmp_path, sign):
    plug_in(monkeypatch, tmp_path)
    assert "is in BOOTSEL mode" not in refusal(None)
    put(tmp_path, sign)
    assert "is in BOOTSEL mode" in refusal(None)


def test_a_wrong_port_is_explained(tmp_path):
    assert "no such port" in refusal(str(tmp_path / "ttyACM9"))
    assert "cannot open" in refusal("nonsense://x")


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_busy_port_is_explained():
    ours, theirs = os.openpty()
    with serial.Serial(os.ttyname(theirs), exclusive=True):
        assert "another program" in refusal(os.ttyname(theirs))
    os.close(ours)
    os.close(theirs)


@pytest.mark.skipif(os.name != "posix", reason="Windows says the same of a busy port")
def test_a_forbidden_port_is_explained(monkeypatch, tmp_path):
    def forbid(self):
        raise serial.SerialException(errno.EACCES, "could not open port")

    monkeypatch.setattr(serial.Serial, "open", forbid)
    assert "dialout" in refusal(str(tmp_path / "ttyACM0"))


def test_on_real_micropython(micropython_image):
    pico, data = Pico(micropython_image, {}), random.Random(0).randbytes(2000)
    with bridge.serve_pico(pico) as url, link.connect(url) as board:
        assert tree.architecture_for(board.runtime.mpy) == pico.chip.board.architecture
        board.write("/a/b.bin", data)
        assert board.read("/a/b.bin") == data and board.read("/none") is None
        board.write("/main.py", b"print('hello')")
        board.start("x = 1\nwhile True: pass")
        board.reset()
        with pytest.raises(UserError, match="NameError"):
            board.run("x")
        assert board.restart() == "hello"
    assert pico.files()["a/b.bin"] == data


TIMERS = b"""\
import machine
ticks = 0
def tick(_):
    global ticks
    ticks += 1
    print(ticks)
timers = [machine.Timer(period=ms, callback=tick) for ms in (100, 3)]
machine.Pin(16, machine.Pin.IN).irq(tick)
"""
THREAD = b"""\
import _thread, time
def tick():
    while True:
        time.sleep_ms(900)
        print(1)
_thread.start_new_thread(tick, ())
"""


@pytest.mark.parametrize("script", ["main.py", "boot.py"])
def test_timers_are_stopped_with_no_reset(micropython_image, script):
    data = random.Random(0).randbytes(3000)
    pico = Pico(micropython_image, {script: TIMERS, "a": data})
    pico.chip.run(3e7)
    with bridge.serve_pico(pico) as url, link.connect(url) as board:
        ticks = board.value("print(ticks)")
        assert ticks and board.read("/a") == data
        assert board.value("import time; time.sleep_ms(250); print(ticks)") == ticks
        enabled = 0x40028250 if board.runtime.rp2350 else 0x40014108  # PROC0_INTE2
        assert board.value(f"print(machine.mem32[{enabled}] & 15)") == 0
        board.reset()
        assert board.run("import time; time.sleep_ms(250)") == ""


def test_a_thread_is_stopped_by_a_reset(micropython_image):
    if images.board_of(micropython_image).core != "rp2040":
        pytest.skip("the emulated RP2350 cannot start its second core")
    pico = Pico(micropython_image, {"main.py": THREAD})
    with bridge.serve_pico(pico) as url, link.connect(url) as board:
        assert board.run("import time; time.sleep(2); print('tick' in dir())") == "False\n"


def test_on_real_circuitpython(circuitpython_image, tmp_path):
    pico = Circuit(circuitpython_image, {"main.py": b"print('hello')\nwhile True: pass"})
    with bridge.serve_pico(pico) as url, link.connect(url) as board:
        assert board.runtime.name == "circuitpython"
        assert board.read("/main.py", 5) == b"print"
        put(tmp_path, {"boot_out.txt": board.read("/boot_out.txt")})
        assert places.drive_runtime(tmp_path).version == board.runtime.version
        assert places.of_board(board, tmp_path).root == tmp_path
        board.reset()
        assert board.run("print(1)") == "1\n"
        assert board.restart(endings=(b"hello\r\n",)).endswith("hello")


HOARD = """\
hoard, size = None, 4096
while size >= 16:
    try:
        hoard = [hoard, bytes(size)]
    except MemoryError:
        size //= 4
spare = None
"""


def hoard(board, spare):
    try:
        board.run(f"spare = bytes({spare})\n" + HOARD)
    except link.BoardFault as fault:  # there may be no room left even to end the script
        assert fault.out_of_memory


def survives_a_full_heap(pico):
    def fill(board):
        board.run("import lampcard; lampcard.open(chip='sm16705pd', count=3, pin=2)")
        hoard(board, 0)
        assert pico.chip.pio_running()

    def stopped():
        return not pico.chip.pio_running() and not pico.chip.busy_channels()

    with bridge.serve_pico(pico) as url:
        with link.connect(url) as board:
            fill(board)
            board.reset()
            assert stopped() and board.value("print(len(bytes(20000)))") == 20000
            fill(board)
            assert board.restart(endings=(b"hello\r\n",)).endswith("hello") and stopped()
        for spare in (0, 1000):
            with link.connect(url) as board:
                hoard(board, spare)
            with link.connect(url) as board:
                assert board.read("/main.py") == b"print('hello')"


def test_micropython_with_a_full_heap(micropython_image):
    files = tree.micropython(images.board_of(micropython_image).architecture)
    survives_a_full_heap(Pico(micropython_image, files | {"main.py": b"print('hello')"}))


def test_circuitpython_with_a_full_heap(circuitpython_image):
    files = tree.circuitpython() | {"main.py": b"print('hello')"}
    survives_a_full_heap(Circuit(circuitpython_image, files))
