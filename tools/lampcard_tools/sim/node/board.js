// A Pico made of rp2350js's chip, and the loop that keeps its cores and its PIO in step.
"use strict";
const { RP2040, RP2350 } = require("rp2350js");
const { connectFlash } = require("./flash");
const { Pins } = require("./pins");
const { Pio } = require("./pio");
const { mend } = require("./mends");
const { thumbRunner } = require("./thumb");
const { thumb2Runner } = require("./thumb2");
const { UsbHost } = require("./usb");

const BURST = 128; // the cycles by which core 0 may run ahead of PIO, DMA and timers
const SRAM_END = 0x20042000;
const NAP_NS = 1e6; // a sleeping core wakes this often, as the architectures allow

class Board {
  constructor(kind, image) {
    const mcu = (this.mcu = kind === "rp2040" ? new RP2040() : new RP2350({ coreArch: kind }));
    mcu.logger = { debug() {}, info() {}, warn() {}, error() {} };
    mcu.loadFirmware(image, { initChip: false });
    if (kind === "rp2040") mcu.core[0].PC = 0x10000000;
    else mcu.reset();
    this.cpuCycles = 0;
    this.owed = 0; // cycles that core 0 has run, and the rest of the chip has not
    this.busy = false;
    this.pins = new Pins(mcu, () => this.catchUp());
    this.pio = new Pio(mcu, this.pins);
    this.usb = new UsbHost(mcu);
    this.interruptPending = mend(mcu, kind);
    connectFlash(mcu, kind);
    this.runThumb = { rp2040: thumbRunner, arm: thumb2Runner }[kind]?.(mcu);
    this.ramEnd = kind === "rp2040" ? SRAM_END : Infinity;

    // A core finds PIO, DMA, the timer and SysTick as they are in the very cycle of its access.
    const timer = mcu.peripherals[kind === "rp2040" ? 0x40054 : 0x400b0];
    for (const block of [mcu.dma, timer, ...mcu.pio]) {
      this.catchUpBefore(block, "readUint32", "writeUint32Atomic");
    }
    if (mcu.ppb) this.catchUpBefore(mcu.ppb, "readUint32ViaCore", "writeUint32ViaCore");
  }

  catchUpBefore(block, ...methods) {
    for (const name of methods) {
      const access = block[name].bind(block);
      block[name] = (a, b, c) => (this.catchUp(), access(a, b, c));
    }
  }

  catchUp() {
    if (this.busy || !this.owed) return;
    this.cpuCycles += this.owed;
    this.advance(this.owed, null);
    this.owed = 0;
  }

  advance(cycles, sleeper) {
    this.busy = true;
    this.pio.advance(cycles, sleeper);
    this.busy = false;
  }

  cyclesIn(nanoseconds) {
    return Math.max(1, Math.ceil((nanoseconds * this.mcu.clkSys) / 1e9));
  }

  // Time passes while the cores stand still.
  idle(nanoseconds) {
    this.advance(Math.round((nanoseconds * this.mcu.clkSys) / 1e9), null);
  }

  // Returns early when USB has news, or when PIO starts or stops.
  run(nanoseconds) {
    const { mcu, usb, pio } = this;
    const { clock } = mcu;
    const [core, other] = mcu.core;
    const end = clock.nanos + nanoseconds, wasRunning = pio.running();
    while (clock.nanos < end && !usb.news && pio.running() === wasRunning) {
      if (!other.waiting) {
        mcu.currentCore = 1;
        for (let spent = 0; spent < BURST && !other.waiting; ) spent += other.executeInstruction() || 1;
        mcu.currentCore = 0;
      }
      if (core.waiting) this.sleep(end);
      else this.burst();
    }
  }

  burst() {
    const core = this.mcu.core[0];
    for (let left = BURST; left > 0 && !core.waiting; ) {
      if (this.runThumb && !core.interruptsUpdated) {
        const spent = this.runThumb(left);
        this.owed += spent;
        if ((left -= spent) <= 0) break;
      }
      const spent = core.executeInstruction() || 1;
      this.owed += spent;
      left -= spent;
    }
    // The chip would take a hard fault, where rp2350js's Cortex-M0+ runs on for ever.
    if (core.PC >= this.ramEnd) {
      throw new Error(`the runtime crashed: core 0 jumped to near 0x${core.PC.toString(16)}`);
    }
    this.catchUp();
  }

  sleep(end) {
    const { clock, core: [core, other] } = this.mcu;
    const wake = (Math.floor(clock.nanos / NAP_NS) + 1) * NAP_NS;
    const until = Math.min(end, wake, clock.nextAlarm ? clock.nextAlarm.nanos : wake);
    const pending = this.interruptPending();
    this.advance(pending ? 1 : other.waiting ? this.cyclesIn(until - clock.nanos) : BURST, core);
    if (pending || clock.nanos >= wake) core.waiting = false;
  }
}

module.exports = { Board };
