"""The simulated board with CircuitPython's modules in place of MicroPython's.

Each stand-in follows the C source of CircuitPython 9.1.4 as far as the port uses it. Only
buffers have that runtime's layout here, so the firmware finds that it cannot call Thumb code.
"""

from array import array
from types import SimpleNamespace

from lampcard_tools.sim.board import Board
from lampcard_tools.sim.chip import SRAM

PIO = (0x50200000, 0x50300000)
# common-hal/memorymap/AddressRange.c
REGIONS = {SRAM: 0x42000, 0x40000000: 0x70000, 0x50000000: 0x4000} | dict.fromkeys(PIO, 0x4000)


class CircuitBoard(Board):
    def __init__(self, *args, neopixel=None, **options):
        self.neopixel = neopixel
        super().__init__(*args, **options)

    def _start(self):
        super()._start()
        self.handlers, self.pins, self.machines, self.colors = [], set(), {}, []
        self.items_at = 12
        modules = self.stand_ins
        for name in ("machine", "rp2", "uctypes", "framebuf"):
            del modules[name]
        modules["micropython"] = SimpleNamespace(const=lambda value: value)
        modules["sys"].platform = "RP2040"
        modules["sys"].implementation = SimpleNamespace(name="circuitpython", version=(9, 1, 4))
        modules.update(
            atexit=SimpleNamespace(register=self.handlers.append),
            board=SimpleNamespace(**{"NEOPIXEL": self.neopixel} if self.neopixel else {}),
            digitalio=SimpleNamespace(DigitalInOut=self.digital),
            memorymap=SimpleNamespace(AddressRange=self._address_range),
            microcontroller=SimpleNamespace(
                cpu=SimpleNamespace(frequency=self.chip.clock_hz),
                delay_us=lambda us: self.wait_ns(us * 1e3),
                pin=SimpleNamespace(**{f"GPIO{n}": f"GP{n}" for n in range(30)}),
            ),
            neopixel=SimpleNamespace(NeoPixel=self._neopixel),
            supervisor=SimpleNamespace(ticks_ms=modules["time"].ticks_ms),
            rp2pio=SimpleNamespace(StateMachine=self.state_machine),
        )
        self.builtins["id"] = self._id
        self.absent = {"cyw43", "machine", "rp2", "uctypes", "framebuf"}

    def _import(self, name, globals=None, locals=None, names=(), level=0):
        if not level and name in self.absent:
            raise ImportError(f"no module named '{name}'")
        return super()._import(name, globals, locals, names, level)

    def end_script(self):
        """Run the exit handlers, the last first. One that raises does not stop the next."""
        for handler in reversed(self.handlers):
            try:
                handler()
            except KeyboardInterrupt:
                pass

    def _id(self, buffer):
        """The object's header, py/objarray.h, is put at the start of RAM."""
        self.chip.write(SRAM + 12, SRAM + 16)
        if not isinstance(buffer, array | bytearray):
            return SRAM
        self.chip.write(SRAM + self.items_at, self.memory.address(buffer))
        return SRAM

    def _address_range(board, *, start, length):
        if length > REGIONS.get(start, 0):
            raise ValueError("Address range not allowed")

        class Range:
            def __getitem__(self, span):
                if start == SRAM:
                    with board.memory:
                        return bytearray(board.chip.sram[span])
                return bytearray(board.chip.read(self._word(span)).to_bytes(4, "little"))

            def __setitem__(self, span, value):
                board.chip.write(self._word(span), int.from_bytes(value, "little"))

            def _word(self, span):
                assert span.start % 4 == 0 and span.start + 4 == span.stop <= length
                return start + span.start

        return Range()

    def digital(self, pin):
        if pin in self.pins:
            raise ValueError(f"{pin} in use")
        self.pins.add(pin)
        control = 0x40014004 + 8 * int(pin[2:])
        self.chip.write(control, 5)

        def deinit():
            self.pins.remove(pin)
            self.chip.write(control, 5)

        return SimpleNamespace(deinit=deinit)

    def _neopixel(self, pin, count):
        return SimpleNamespace(deinit=self.digital(pin).deinit, fill=self.colors.append)

    def state_machine(self, program, frequency):
        """The block that already has this program, or else the last with room for it.

        Releases after 10.2 compare the words, as here; earlier ones compare addresses.
        """
        places = []
        for block in (1, 0):
            own = [entry for key, entry in self.machines.items() if key[0] == block]
            taken = {at + n for code, at in own for n in range(len(code))}
            offsets = [(0, at) for code, at in own if code == program]
            for at in range(32 - len(program), -1, -1):
                if taken.isdisjoint(range(at, at + len(program))):
                    offsets.append((1, at))
            if offsets and len(own) < 4:
                places.append((*offsets[0], block))
        if not places:
            raise RuntimeError("All state machines in use")
        _, offset, block = min(places, key=lambda place: place[0])
        number = min(n for n in range(4) if (block, n) not in self.machines)
        self.machines[block, number] = program, offset
        write, base = self.chip.write, PIO[block]
        write(base + 0xCC + 0x18 * number, offset + len(program) - 1 << 12 | offset << 7)
        write(base + 0x2000, 1 << number)

        def stop():
            write(base + 0x3000, 1 << number)

        def deinit():
            stop()
            del self.machines[block, number]

        return SimpleNamespace(stop=stop, deinit=deinit)
