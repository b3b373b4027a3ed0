// Erasing and programming the flash chip, which rp2350js leaves out. Both take no time.
"use strict";

const BKPT = 0xbe00;

// On the RP2040, the boot ROM's two functions are replaced: a breakpoint, then a return.
function replaceRomFunctions(mcu) {
  const functions = {
    RE: ([at, count]) => mcu.flash.fill(255, at, at + count),
    RP: ([at, from, count]) => {
      for (let n = 0; n < count; n++) mcu.flash[at + n] &= mcu.readUint8(from + n);
    },
  };
  const core = mcu.core[0], rom = new Uint16Array(mcu.bootrom.buffer), byEnd = new Map();
  for (let at = mcu.readUint16(0x14); mcu.readUint16(at); at += 4) {
    const name = String.fromCharCode(mcu.readUint8(at), mcu.readUint8(at + 1));
    if (!(name in functions)) continue;
    const start = mcu.readUint16(at + 2) & ~1;
    rom[start >> 1] = BKPT;
    byEnd.set(start + 2, functions[name]);
  }
  core.onBreak = () => {
    const replacement = byEnd.get(core.PC & ~1);
    if (!replacement) throw new Error(`the runtime crashed at 0x${(core.PC - 2).toString(16)}`);
    replacement(core.registers);
    core.PC = core.LR & ~1;
  };
}

// On the RP2350, the commands of the QMI's direct mode are obeyed. Every answer is zero.
function obeyDirectCommands(mcu) {
  const CSR = 0, TX = 4, RX = 8;
  const ENABLE = 1, SELECT = 1 << 2, RX_EMPTY = 1 << 16, WIDE = 1 << 18, NO_PUSH = 1 << 20;
  const PROGRAM = 0x02, ERASED_BYTES = { 0x20: 1 << 12, 0x52: 1 << 15, 0xd8: 1 << 16 };
  const qmi = mcu.peripherals[0x400d0];
  const read = qmi.readUint32.bind(qmi), write = qmi.writeUint32.bind(qmi);
  let answers = 0, sent = [];

  // The boot ROM gives a write up if it finds an override on the flash's pins.
  const pins = mcu.peripherals[0x40030], readPins = pins.readUint32.bind(pins);
  pins.readUint32 = (offset) => (offset < 0x40 && offset & 4 ? 0 : readPins(offset));

  function finish([command, high, middle, low, ...data]) {
    const at = (high << 16) | (middle << 8) | low, size = ERASED_BYTES[command];
    if (command === PROGRAM) data.forEach((byte, n) => (mcu.flash[at + n] &= byte));
    else if (size) mcu.flash.fill(255, at & -size, (at & -size) + size);
  }

  qmi.writeUint32 = (offset, value) => {
    if (offset === TX) {
      if (!(value & NO_PUSH)) answers++;
      sent.push(value & 255);
      if (value & WIDE) sent.push((value >> 8) & 255);
    } else if (offset === CSR && read(CSR) & ~value & (SELECT | ENABLE)) {
      // A command may be queued before the flash is selected, and ends when it no longer is.
      if (read(CSR) & SELECT && sent.length >= 4) finish(sent);
      sent = [];
    }
    write(offset, value);
  };
  qmi.readUint32 = (offset) => {
    if (offset === RX && answers) answers--;
    return offset === CSR && answers ? read(CSR) & ~RX_EMPTY : read(offset);
  };
}

function connectFlash(mcu, kind) {
  (kind === "rp2040" ? replaceRomFunctions : obeyDirectCommands)(mcu);
}

module.exports = { connectFlash };
