// What the runtimes need of a chip, and rp2350js 2.0.1 lacks or gets wrong.
"use strict";
const { replaceGpioCoprocessor } = require("./gpio_coprocessor");

const CRYSTAL_HZ = 12e6;

function releaseBootsel(mcu, bit) {
  const read = mcu.sio.readUint32.bind(mcu.sio);
  mcu.sio.readUint32 = (offset, core) => (offset === 8 ? read(offset, core) | bit : read(offset, core));
}

// The system clock is the PLL's output, from the moment its last divider is set.
function followPll(mcu, pll, systick) {
  const write = pll.writeUint32.bind(pll);
  let multiplier = 0;
  pll.writeUint32 = (offset, value) => {
    write(offset, value);
    if (offset === 8) multiplier = value & 0xfff;
    if (offset !== 12) return;
    mcu.clkSys = (CRYSTAL_HZ * multiplier) / ((value >> 16) & 7) / ((value >> 12) & 7);
    if (systick) systick.frequency = mcu.clkSys;
  };
}

// MicroPython's soft reset turns core 1 off and on, and waits for its boot ROM to send a zero.
function resetCore1(mcu, power, bit, restart) {
  const read = power.readUint32.bind(power), write = power.writeUint32.bind(power);
  let off = 0;
  power.readUint32 = (offset) => (offset === 4 ? off : read(offset));
  power.writeUint32 = (offset, value) => {
    if (offset !== 4) return write(offset, value);
    if (off & bit && !(value & bit)) restart();
    off = value;
  };
}

// SEV sets the event flag of its own core too.
function sendEventsToSelf(core) {
  const send = core.fireSEV.bind(core);
  core.fireSEV = () => (send(), (core.eventRegistered = true));
}

// ADR.W, which gcc's jump tables use, aligns PC to a word.
function alignAdr(mcu) {
  const core = mcu.core[0], execute = core.executeInstruction.bind(core);
  core.executeInstruction = () => {
    const pc = core.regs.r[15] & ~1;
    if (!(pc & 2) || (mcu.readUint16(pc) & 0xfbff) !== 0xf20f) return execute();
    const second = mcu.readUint16(pc + 2), spent = execute();
    if (second < 0x8000 && (core.PC & ~1) === pc + 4) core.regs.r[(second >> 8) & 15] -= 2;
    return spent;
  };
}

// ADD Rd, PC reads PC four bytes on. MicroPython's native code uses it for `try`.
function addPcAhead(mcu, registers) {
  const core = mcu.core[0], execute = core.executeInstruction.bind(core);
  core.executeInstruction = () => {
    const pc = core.PC & ~1, opcode = mcu.readUint16(pc), spent = execute();
    if ((opcode & 0xfff8) === 0x4478 && (core.PC & ~1) === pc + 2) registers[opcode & 7] += 2;
    return spent;
  };
}

// MRET leaves MEICONTEXT.NOIRQ alone. Without it, a soft reset takes itself for an interrupt.
function keepNoIrq(core) {
  const MEICONTEXT = 0xbe5, NOIRQ = 1 << 15;
  const restore = core.updateMEICONTEXT_priority_restore.bind(core);
  core.updateMEICONTEXT_priority_restore = () => {
    const before = core.csrs[MEICONTEXT] & NOIRQ;
    restore();
    core.csrs[MEICONTEXT] |= before;
  };
}

// MCYCLE, by which machine.bitstream times its bits.
function countCycles(core) {
  const read = core.getCSR.bind(core);
  core.getCSR = (csr, written) => (csr === 0xb00 ? core.cycles >>> 0 : read(csr, written));
}

// Returns a test for an interrupt that should end core 0's sleep, though it may be masked.
function mend(mcu, kind) {
  const [core, other] = mcu.core;
  if (kind !== "riscv") sendEventsToSelf(core);
  if (kind === "rp2040") {
    addPcAhead(mcu, core.registers);
    releaseBootsel(mcu, 1 << 1);
    followPll(mcu, mcu.peripherals[0x40028], mcu.ppb.systickTimer);
    resetCore1(mcu, mcu.peripherals[0x40010], 1 << 16, () => {
      Object.assign(other, { VTOR: 0, enabledInterrupts: 0, PM: false, waiting: false });
      other.reset();
    });
    return () => (core.pendingInterrupts & core.enabledInterrupts) !== 0;
  }
  releaseBootsel(mcu, 1 << 27);
  followPll(mcu, mcu.peripherals[0x40050], kind === "arm" && core.ppb().systickTimer);
  resetCore1(mcu, mcu.peripherals[0x40018], 1 << 24, () => mcu.sio.writeUint32(0x54, 0, 1));
  if (kind === "riscv") {
    keepNoIrq(core);
    countCycles(core);
    return () => (core.checkForInterrupts(), !core.waiting);
  }
  alignAdr(mcu);
  addPcAhead(mcu, core.regs.r);
  replaceGpioCoprocessor();
  const { nvicPending: pending, nvicEnabled: enabled } = core.ppb();
  return () => ((pending[0] & enabled[0]) | (pending[1] & enabled[1])) !== 0;
}

module.exports = { mend };
