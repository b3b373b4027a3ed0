// Lets time pass for PIO, DMA and timers, visiting only the cycles in which something happens.
//
// rp2350js steps every state machine in every cycle. It also ends a stall in the cycle of its
// cause, where the chip takes two more. So stalls, and the instructions that are run most, are
// done here, on its state machines' registers. It executes the rest.
"use strict";

const AUTOPULL = 1 << 17, OUT_RIGHT = 1 << 19, SIDE_PINDIR = 1 << 29, SIDE_EN = 1 << 30;
const TXSTALL = 1 << 24;
const STALLED = 0, NEVER = 0x3fffffff;
const SLICE = 1 << 20; // cycles; times within one are integers, in 256ths of a cycle

class Pio {
  constructor(mcu, pins) {
    this.mcu = mcu;
    this.pins = pins;
    this.machines = []; // those that are enabled
    this.enabled = 0;
    this.due = new Int32Array(12); // when each next executes
    this.stalledAt = new Int32Array(12);
    this.flagsChanged = false;
    this.hidden = new Int32Array(3); // IRQ flags raised in this cycle, and seen from the next
  }

  running() {
    const { pio } = this.mcu;
    let enabled = 0;
    for (let n = 0; n < pio.length; n++) enabled |= pio[n].machinesRunning << (4 * n);
    if (enabled !== this.enabled) {
      this.enabled = enabled;
      this.machines = pio.flatMap((block) => block.machines).filter((each) => each.enabled);
    }
    return enabled !== 0;
  }

  // Returns early if `sleeper`, a core, is woken.
  advance(cycles, sleeper) {
    const { clock } = this.mcu;
    this.pins.sample(clock.nanos);
    if (!this.running()) return clock.tick((cycles * 1e9) / this.mcu.clkSys);
    for (; cycles > 0 && (!sleeper || sleeper.waiting); cycles -= SLICE) {
      this.slice(Math.min(cycles, SLICE), sleeper);
    }
  }

  slice(cycles, sleeper) {
    const { machines, due, stalledAt, pins, hidden } = this, count = machines.length;
    const { clock } = this.mcu, start = clock.nanos, cycleNs = 1e9 / this.mcu.clkSys;
    let end = cycles << 8, now = 0, stalls = 0, next = NEVER;
    clock.tick(0);
    for (let n = 0; n < count; n++) {
      const machine = machines[n];
      // A long delay may outlast the slice. What is left of it is kept as a negative phase.
      due[n] = machine.clockDiv * (1 + machine.remainingDelay) - machine.curClockPhase;
      machine.remainingDelay = 0;
      if (due[n] < next) next = due[n];
    }
    while (next <= end) {
      now = (next + 255) & ~255;
      next = NEVER;
      for (let n = 0; n < count; n++) {
        let at = due[n];
        if (at <= now) {
          // Side-set overrides what a lower machine writes in the same cycle, so it must be there.
          const machine = machines[n], until = machine.pinCtrl >>> 29 && next <= end ? next - 1 : end;
          const ticks = this.execute(machine, until - at);
          if (ticks === STALLED) (stalledAt[n] = at), (stalls |= 1 << n), (at = NEVER);
          else at += ticks * machine.clockDiv;
          due[n] = at;
        }
        if (at < next) next = at;
      }
      const nanos = start + (now >> 8) * cycleNs;
      pins.sample(nanos);
      const alarm = clock.nextAlarm;
      if (alarm !== null && alarm.nanos <= nanos) {
        clock.tick(nanos - clock.nanos); // DMA refills the FIFOs
        if (sleeper && !sleeper.waiting) end = now;
      } else if (!this.flagsChanged) continue;
      this.flagsChanged = false;
      hidden[0] = hidden[1] = hidden[2] = 0;
      for (let n = 0; stalls; n++, stalls >>= 1) {
        if (!(stalls & 1)) continue;
        due[n] = tickAfter(now, stalledAt[n], machines[n].clockDiv);
        if (due[n] < next) next = due[n];
      }
    }
    for (let n = 0; n < count; n++) {
      const { clockDiv } = machines[n];
      const at = stalls & (1 << n) ? tickAfter(end, stalledAt[n], clockDiv) : due[n];
      machines[n].curClockPhase = clockDiv - (at - end);
    }
    clock.tick(Math.max(0, start + (end >> 8) * cycleNs - clock.nanos));
  }

  // Executes one instruction, or a loop on itself for at most `room`. Returns the ticks taken.
  execute(machine, room) {
    if (machine.waiting) {
      machine.checkWait(); // a stall that rp2350js began
      return 1;
    }
    const { pio, pinCtrl, execCtrl, shiftCtrl } = machine;
    const pc = machine.nextPC & 31, opcode = pio.instructions[pc];
    const sideCount = pinCtrl >>> 29, field = (opcode >> 8) & 31;
    let ticks = 1 + (field & (31 >> sideCount));
    let next = pc === ((execCtrl >> 12) & 31) ? (execCtrl >> 7) & 31 : pc + 1;
    const kind = opcode >> 13, target = (opcode >> 5) & 7, low = opcode & 31;
    machine.pc = pc;

    if (kind === 5 && (opcode & 255) === 0x42) {
      // nop
    } else if (kind === 0 && (target === 2 || target === 4)) {
      const counter = (target === 2 ? machine.x : machine.y) >>> 0;
      let turns = 1;
      if (counter) next = low;
      if (counter && low === pc) turns = Math.min(counter, 1 + ((room / (ticks * machine.clockDiv)) | 0));
      if (target === 2) machine.x = (counter - turns) >>> 0;
      else machine.y = (counter - turns) >>> 0;
      ticks *= turns;
    } else if (kind === 3 && target === 0 && low && shiftCtrl & OUT_RIGHT && !needsWord(machine)) {
      const word = machine.outputShiftReg;
      machine.outputShiftReg = word >>> low;
      machine.outputShiftCount = Math.min(32, machine.outputShiftCount + low);
      pio.pinValuesChanged(word & ~(-1 << low), pinCtrl & 31, (pinCtrl >> 20) & 63);
    } else if (this.stalls(machine, opcode)) {
      ticks = STALLED;
      next = pc;
    } else {
      const flags = pio.irq;
      machine.nextPC = next;
      machine.executeInstruction(opcode);
      if (pio.irq !== flags) (this.flagsChanged = true), (this.hidden[pio.index] |= pio.irq & ~flags);
      ticks = 1 + machine.remainingDelay;
      machine.remainingDelay = 0;
      return ticks;
    }

    machine.nextPC = next;
    const optional = execCtrl & SIDE_EN ? 1 : 0;
    if (sideCount && (!optional || field & 16)) {
      const value = field >> (5 - sideCount), base = (pinCtrl >> 10) & 31;
      if (execCtrl & SIDE_PINDIR) pio.pinDirectionsChanged(value, base, sideCount - optional);
      else pio.pinValuesChanged(value, base, sideCount - optional);
    }
    return ticks;
  }

  stalls(machine, opcode) {
    if ((opcode & 0xe0e0) === 0x20c0) {
      const { targetPio, irqBit } = machine.resolveIrqTarget(opcode & 31); // wait 1 irq
      return targetPio === machine.pio && !(targetPio.irq & ~this.hidden[targetPio.index] & (1 << irqBit));
    }
    const pulls = opcode >> 13 === 3 ? needsWord(machine) : (opcode & 0xe0ff) === 0x80a0;
    if (!pulls || !machine.txFIFO.empty) return false;
    machine.pio.fdebug |= TXSTALL << machine.index;
    return true;
  }
}

function needsWord({ shiftCtrl, outputShiftCount }) {
  return (shiftCtrl & AUTOPULL) !== 0 && outputShiftCount >= ((shiftCtrl >> 25) & 31 || 32);
}

function tickAfter(time, tick, divider) {
  return tick + (Math.floor((time - tick) / divider) + 1) * divider;
}

module.exports = { Pio };
