"""An RP2040 from rp2040py, stepped cycle by cycle. No other module imports that package.

rp2040py's own loop advances PIO once per CPU instruction and not at all while the CPU sleeps,
which bends waveforms. This one visits every cycle in which a state machine is due.
"""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np
from rp2040py.rp2040 import RP2040
from rp2040py.utils.fifo import FIFO

from ..trace import Trace

SRAM = 0x20000000
_FLASH, _RP2350_RAM = 0x10000000, 0x82000
_IO_BANK, _SIO_FUNCTION, _PIO_FUNCTION = 0x40014, 5, 6
_SHIFTCTRL = (0xD0, 0xE8, 0x100, 0x118)
_RETURN = SRAM + 0x41FF0  # where a called function "returns" to


class _Silent:
    def debug(self, name: str, message: str) -> None:
        """rp2040py remarks on every register that it does not model."""

    info = warning = error = debug


class Chip:
    """``dma_latency`` delays every DMA transfer by that many cycles; rp2040py has none.

    ``sram`` lies at ``sram_base``. rp2040py's has a fixed size, so an RP2350's 520 KB are played by
    the emulator's flash, which is as fast and as writable.
    """

    def __init__(
        self, clock_hz: int = 125_000_000, dma_latency: int = 0, rp2350_ram: bool = False
    ) -> None:
        mcu: Any = RP2040()
        self.mcu = mcu
        self.mcu.logger = _Silent()
        # With an owner, rp2040py leaves the stepping of PIO to it.
        self._owner: Any = SimpleNamespace(rp2040=mcu, clock=mcu.clock, stopped=False)
        mcu.simulator = self._owner
        self.clock_hz = clock_hz
        self.sram = memoryview(mcu.flash)[:_RP2350_RAM] if rp2350_ram else memoryview(mcu.sram)
        self.sram_base = _FLASH if rp2350_ram else SRAM
        self.cpu_cycles = 0
        self._times, self._raw = array("d", [0.0]), array("I", [0])
        self._routes = (0, 0, 0, 0)  # pins of PIO0, pins of PIO1, inverted pins, other levels
        self.driven = 0  # a bit for every pin that has ever been an output
        self._watch_pins()
        for block in range(2):
            self._join_fifos(block)
        if dma_latency:
            self._delay_dma(dma_latency)

    @property
    def now_ns(self) -> float:
        return self.mcu.clock.nanos

    def read(self, address: int) -> int:
        return self.mcu.read_uint32(address)

    def write(self, address: int, value: int) -> None:
        self.mcu.write_uint32(address, value & 0xFFFFFFFF)

    def pio_running(self) -> bool:
        return not all(pio.stopped for pio in self.mcu.pio)

    def busy_channels(self) -> list[int]:
        return [channel.index for channel in self.mcu.dma.channels if channel.active]

    def levels(self) -> int:
        """The level of every pin now. A pin that is not an output reads low."""
        return self._raw[-1]

    def trace(self, signals: Mapping[str, int]) -> Trace:
        """What these pins have done since the last `forget`. ``signals`` gives their GPIOs."""
        mask = np.uint32(sum(1 << gpio for gpio in set(signals.values())))
        times = np.array(self._times, np.float64)
        levels = np.array(self._raw, np.uint32) & mask
        keep = np.append(times[1:] != times[:-1], True)
        times, levels = times[keep], levels[keep]
        keep = np.append(True, levels[1:] != levels[:-1])
        return Trace(times[keep], levels[keep], dict(signals), self.now_ns)

    def forget(self, before_ns: float | None = None) -> None:
        """Drop the recording so far, or up to a time."""
        before_ns = self.now_ns if before_ns is None else max(before_ns, self._times[0])
        first = bisect_right(self._times, before_ns) - 1
        del self._times[:first], self._raw[:first]
        self._times[0] = before_ns

    def _watch_pins(self) -> None:
        """Follow everything but PIO's own writes, which `_advance` samples."""
        bank = self.mcu.peripherals[_IO_BANK]
        write_bank, write_sio = bank.write_uint32, self.mcu.sio.write_uint32

        def on_bank(offset: int, value: int) -> None:
            write_bank(offset, value)
            self._reroute()

        def on_sio(offset: int, value: int) -> None:
            write_sio(offset, value)
            if 0x10 <= offset < 0x30:
                self._reroute()

        bank.write_uint32, self.mcu.sio.write_uint32 = on_bank, on_sio

    def _reroute(self) -> None:
        from_pio, inverted, fixed = [0, 0], 0, 0
        for gpio, pin in enumerate(self.mcu.gpio):
            function = pin.ctrl & 31
            if _PIO_FUNCTION <= function <= _PIO_FUNCTION + 1 and pin.output_override < 2:
                from_pio[function - _PIO_FUNCTION] |= 1 << gpio
                inverted |= pin.output_override << gpio
                self.driven |= 1 << gpio
            elif function != 31 and pin.output_enable:
                fixed |= pin.output_value << gpio
                self.driven |= 1 << gpio
        self._routes = (from_pio[0], from_pio[1], inverted, fixed)
        first, second = (pio.pin_values for pio in self.mcu.pio)
        level = (first & from_pio[0] | second & from_pio[1]) ^ inverted | fixed
        if level != self._raw[-1]:
            self._times.append(self.now_ns)
            self._raw.append(level)

    def _join_fifos(self, block: int) -> None:
        """FJOIN_TX doubles the FIFO, and changing it empties it (RP2040 datasheet, 3.5.3)."""
        pio = self.mcu.pio[block]
        write = pio.write_uint32_atomic

        def on_write(offset: int, value: int, alias: int) -> None:
            if offset not in _SHIFTCTRL:
                write(offset, value, alias)
                return
            machine = pio.machines[_SHIFTCTRL.index(offset)]
            before = machine.shift_ctrl
            write(offset, value, alias)
            if (before ^ machine.shift_ctrl) >> 30:
                machine.tx_fifo = FIFO(8 if machine.shift_ctrl >> 30 & 1 else 4)
                pio.tx_stall &= ~(1 << 24 + machine.index)
                self.mcu.dma.set_dreq(8 * block + machine.index)

        self.mcu.peripherals[0x50200 + 0x100 * block] = SimpleNamespace(
            read_uint32=pio.read_uint32, write_uint32_atomic=on_write
        )

    def _delay_dma(self, latency: int) -> None:
        for channel in self.mcu.dma.channels:

            def schedule(channel: Any = channel) -> None:
                if channel.treq == 0x3F or self.mcu.dma.dreq.get(channel.treq):
                    channel.transfer_alarm.schedule(latency * 1e9 / self.clock_hz)

            channel.schedule_transfer = schedule

    def _advance(self, cycles: int) -> None:
        """Let PIO, DMA and timers run."""
        clock = self.mcu.clock
        tick, cycle_ns = clock.tick, 1e9 / self.clock_hz
        first, second = self.mcu.pio
        mask_0, mask_1, inverted, fixed = self._routes
        add_time, add_level, last = self._times.append, self._raw.append, self._raw[-1]
        both = not first.stopped and not second.stopped
        pio = second if first.stopped else first
        while cycles:
            step = pio.next_due_fp - pio.cycle_fp >> 8
            if both:
                step = min(step, second.next_due_fp - second.cycle_fp >> 8)
            if step < 1:
                step = 1
            elif step > 4 and clock.has_scheduled_alarm:  # DMA may be about to wake a machine
                step = min(step, int(clock.nanos_to_next_alarm / cycle_ns) + 1)
            if step > cycles:
                step = cycles
            cycles -= step
            tick(step * cycle_ns)
            pio.advance(step)
            if both:
                second.advance(step)
            level = (first.pin_values & mask_0 | second.pin_values & mask_1) ^ inverted | fixed
            if level != last:
                last = level
                add_time(clock.nanos)
                add_level(level)

    def idle(self, nanoseconds: float) -> None:
        """Let time pass with the CPU doing nothing."""
        self._advance(round(nanoseconds * self.clock_hz / 1e9))

    def call(self, address: int, *arguments: int) -> tuple[int, int]:
        """Run a Thumb function while PIO and DMA go on. Returns its result and its cycles."""
        core = self.mcu.core
        for register, value in enumerate(arguments):
            core.registers[register] = value
        core.sp, core.lr, core.pc = _RETURN - 16, _RETURN | 1, address
        registers, execute, total, pending = core.registers, core.execute_instruction, 0, 0
        while registers[15] != _RETURN:
            pending += execute()
            if pending > 200:  # short beside the time DMA takes over one line
                self._advance(pending)
                total, pending = total + pending, 0
                if not self.sram_base <= registers[15] <= _RETURN or total > 1 << 28:
                    raise RuntimeError("the Thumb code ran astray")
        self._advance(pending)
        self.cpu_cycles += total + pending
        return registers[0], total + pending
