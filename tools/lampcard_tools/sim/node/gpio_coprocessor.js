// The Cortex-M33's GPIO coprocessor, through which MicroPython sets pins on an RP2350.
// rp2350js decodes other instructions than those in pico-sdk's hardware/gpio_coproc.h.
"use strict";
const path = require("path");

const REGISTERS = { 0: 0x10, 4: 0x30, 8: 0x04 }; // SIO's OUT, OE and IN for GP0 to GP31, by CRm
const PUT = 0, SET = 2, CLEAR = 3;
const ALIASES = [0, 0x18, 0x08, 0x10]; // to put, toggle, set and clear

function execute(core, first, second) {
  const { r } = core.regs, { sio } = core.chip, register = REGISTERS[second & 15];
  const pair = (first & 0x0f00) === 0x0c00; // MCRR or MRRC
  const low = (second >> 12) & 15, high = first & 15;
  if (first & 0x10) {
    r[low] = register ? sio.readUint32(register, core.coreIndex) : 0;
    if (pair) r[high] = 0;
    return 1;
  }
  const code = pair ? (second >> 4) & 15 : (first >> 5) & 7;
  let action = code & 3, value = r[low];
  if (code >= 8) {
    if (r[high]) return 1; // the upper bank
  } else if (code >= 4) {
    const wanted = !pair || r[high] & 1;
    if (value > 31 || (action !== PUT && !wanted)) return 1;
    if (action === PUT) action = wanted ? SET : CLEAR;
    value = (1 << value) >>> 0;
  }
  if (register) sio.writeUint32(register + ALIASES[action], value, core.coreIndex);
  return 1;
}

function replaceGpioCoprocessor() {
  const theirs = require(path.join(require.resolve("rp2350js"), "../cortex-m33/coprocessor.js"));
  const others = theirs.coprocessorExecute;
  theirs.coprocessorExecute = (core, first, second) =>
    (second & 0x0f00 ? others : execute)(core, first, second);
}

module.exports = { replaceGpioCoprocessor };
