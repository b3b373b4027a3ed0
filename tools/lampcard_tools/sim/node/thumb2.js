// The short cut of thumb.js for the RP2350's Cortex-M33: it adds the common 32-bit instructions,
// CBZ and IT blocks (Armv7-M Architecture Reference Manual, A5.3). rp2350js executes the rest.
"use strict";
const { FLASH, SRAM, memories, narrowRunner, withFlags } = require("./thumb");

const N = 0, Z = 1, C = 2, V = 3, SP = 13, LR = 14, PC = 15;

// Returns a function that runs for about `budget` cycles at most, and returns how many.
function thumb2Runner(mcu) {
  const { regs } = mcu.core[0], r = new Int32Array(regs.r.buffer), flags = new Int32Array(4);
  const { ram8, ram16, ram32, flash8, flash16, flash32, inRam, inFlash, fetch } = memories(mcu);
  const narrow = narrowRunner(mcu, r, flags, () => regs.ipsr);

  function holds(condition) {
    let truth = true;
    switch (condition >> 1) {
      case 0: truth = flags[Z] === 0; break;
      case 1: truth = flags[C] === 1; break;
      case 2: truth = flags[N] < 0; break;
      case 3: truth = flags[V] < 0; break;
      case 4: truth = flags[C] === 1 && flags[Z] !== 0; break;
      case 5: truth = (flags[N] ^ flags[V]) >= 0; break;
      case 6: truth = (flags[N] ^ flags[V]) >= 0 && flags[Z] !== 0; break;
    }
    return truth === !(condition & 1);
  }

  // Each of the following executes one kind of instruction, with r[PC] already past it. It returns
  // the cycles; or 0, having changed nothing, to leave the instruction to rp2350js.

  function arithmetic(op, second, b, shiftedOut) {
    const from = op & 15, to = (second >> 8) & 15, code = (op >> 5) & 15, sets = op & 16;
    const compares = sets && (1 << code) & 0x2111; // tst, teq, cmn, cmp
    if ((to === PC && !compares) || (from === PC && code >> 1 !== 1)) return 0;
    let a = from === PC ? 0 : r[from], carry = -1, result = 0;
    switch (code) {
      case 0: result = a & b; break;
      case 1: result = a & ~b; break;
      case 2: result = a | b; break;
      case 3: result = a | ~b; break;
      case 4: result = a ^ b; break;
      case 8: carry = 0; break;
      case 13: b = ~b; carry = 1; break;
      case 14: a = ~a; carry = 1; break;
      default: return 0;
    }
    if (carry >= 0) result = (a + b + carry) | 0;
    if (to !== PC) r[to] = result;
    if (!sets) return 1;
    flags[N] = flags[Z] = result;
    flags[C] = carry < 0 ? shiftedOut : ((a & b) | ((a | b) & ~result)) >>> 31;
    if (carry >= 0) flags[V] = (a ^ result) & (b ^ result);
    return 1;
  }

  function withImmediate(op, second) {
    const byte = second & 255, form = ((op >> 7) & 8) | ((second >> 12) & 7);
    if (form < 4) {
      const copies = form === 0 ? 1 : form === 1 ? 0x10001 : form === 2 ? 0x1000100 : 0x1010101;
      return arithmetic(op, second, Math.imul(byte, copies), flags[C]);
    }
    const value = (byte | 128) << (32 - 2 * form - (byte >> 7));
    return arithmetic(op, second, value, value >>> 31);
  }

  function withRegister(op, second) {
    const value = r[second & 15], by = ((second >> 10) & 28) | ((second >> 6) & 3), kind = (second >> 4) & 3;
    if ((second & 15) === PC || kind === 3 || (kind && !by)) return 0;
    if (!by) return arithmetic(op, second, value, flags[C]);
    const shifted = kind === 0 ? value << by : kind === 1 ? (value >>> by) | 0 : value >> by;
    return arithmetic(op, second, shifted, (value >>> (kind ? by - 1 : 32 - by)) & 1);
  }

  function plainImmediate(op, second) {
    const from = op & 15, to = (second >> 8) & 15, code = (op >> 4) & 31;
    const number = ((op << 1) & 0x800) | ((second >> 4) & 0x700) | (second & 255);
    const lowest = (number >> 6) & 31, width = (second & 31) + 1;
    if (to === PC || (from === PC && code !== 4)) return 0;
    if (code === 4) r[to] = (from << 12) | number; // movw
    else if (code === 0) r[to] = r[from] + number;
    else if (code === 10) r[to] = r[from] - number;
    else if (code === 28 && lowest + width <= 32) r[to] = (r[from] << (32 - lowest - width)) >>> (32 - width);
    else return 0;
    return 1;
  }

  function shiftByRegister(op, second) {
    const value = r[op & 15], by = r[second & 15] & 255, to = (second >> 8) & 15, kind = (op >> 5) & 7;
    if ((second & 0xf0f0) !== 0xf000 || op & 16 || kind > 2 || by > 31) return 0;
    if (to === PC || (op & 15) === PC || (second & 15) === PC) return 0;
    r[to] = kind === 0 ? value << by : kind === 1 ? value >>> by : value >> by;
    return 1;
  }

  function branch(op, second) {
    const sign = (op << 21) >> 31, j1 = (second >> 13) & 1, j2 = (second >> 11) & 1, low = (second & 0x7ff) << 1;
    if (second & 0x1000) {
      if (second & 0x4000) r[LR] = r[PC] | 1;
      r[PC] += (sign << 24) | ((~(j1 ^ sign) & 1) << 23) | ((~(j2 ^ sign) & 1) << 22) | ((op & 0x3ff) << 12) | low;
      return second & 0x4000 ? 4 : 3;
    }
    if (second & 0x4000 || (op & 0x380) === 0x380) return 0;
    if (holds((op >> 6) & 15)) r[PC] += (sign << 20) | (j2 << 19) | (j1 << 18) | ((op & 63) << 12) | low;
    return 1;
  }

  function transferOne(op, second) {
    const base = op & 15, data = second >> 12, size = (op >> 5) & 3, loads = op & 16, signed = op & 0x100;
    if (size === 3 || (signed && (!loads || size === 2)) || (data === PC && (!loads || size < 2))) return 0;
    let address = r[base], moved = address;
    if (base === PC) {
      if (!loads) return 0;
      address = (address & ~3) + (op & 0x80 ? second & 0xfff : -(second & 0xfff));
    } else if (op & 0x80) address += second & 0xfff;
    else if (second & 0x800) {
      const stepped = address + (second & 0x200 ? second & 255 : -(second & 255));
      if (!(second & 0x500) || base === data) return 0;
      if (second & 0x400) address = stepped;
      if (second & 0x100) moved = stepped;
    } else if (second & 0x7c0) return 0;
    else address += r[second & 15] << ((second >> 4) & 3);

    const ram = inRam((address |= 0)), at = address - (ram ? SRAM : FLASH);
    if (address & ((1 << size) - 1) || !(ram || (loads && inFlash(address)))) return 0;
    let value = r[data];
    if (!loads) size === 2 ? (ram32[at >> 2] = value) : size ? (ram16[at >> 1] = value) : (ram8[at] = value);
    else if (ram) value = size === 2 ? ram32[at >> 2] : size ? ram16[at >> 1] : ram8[at];
    else value = size === 2 ? flash32[at >> 2] : size ? flash16[at >> 1] : flash8[at];
    if (signed) value = size ? (value << 16) >> 16 : (value << 24) >> 24;
    if (data === PC && value < 0) return 0; // a return from an exception
    r[base] = moved;
    if (loads) r[data] = data === PC ? value & ~1 : value;
    return 2;
  }

  function transferTwo(op, second) {
    const base = op & 15, first = second >> 12, other = (second >> 8) & 15;
    const address = (r[base] + 4 * (op & 0x80 ? second & 255 : -(second & 255))) | 0, at = (address - SRAM) >> 2;
    if ((op & 0x120) !== 0x100 || base === PC || first >= SP || other === PC || other === SP) return 0;
    if (address & 3 || !inRam(address) || !inRam(address + 4)) return 0;
    if (op & 16) (r[first] = ram32[at]), (r[other] = ram32[at + 1]);
    else (ram32[at] = r[first]), (ram32[at + 1] = r[other]);
    return 3;
  }

  function pushOrPop(op, list) {
    const pops = op === 0xe8bd;
    if (!(pops || op === 0xe92d) || list & (pops ? 0x2000 : 0xa000) || regs.ipsr) return 0;
    if (!inRam(r[SP] - 64) || !inRam(r[SP] + 64)) return 0;
    const top = (r[SP] - SRAM) >> 2;
    let at = top;
    for (let n = 0; n < 16; n++) {
      if (pops && list & (1 << n)) r[n] = ram32[at++];
      else if (!pops && list & (0x8000 >> n)) ram32[--at] = r[15 - n];
    }
    r[PC] &= ~1;
    r[SP] = SRAM + 4 * at;
    return 1 + Math.abs(at - top);
  }

  function wide(pc, op) {
    const second = fetch(pc + 2);
    let cycles = 0;
    r[PC] = pc + 4;
    if (op >> 11 === 30) {
      cycles = second & 0x8000 ? branch(op, second) : op & 0x200 ? plainImmediate(op, second) : withImmediate(op, second);
    } else if (op >> 9 === 0x7c) cycles = transferOne(op, second);
    else if (op >> 9 === 0x75) cycles = withRegister(op, second);
    else if (op >> 9 === 0x74) cycles = op & 0x40 ? transferTwo(op, second) : pushOrPop(op, second);
    else if (op >> 8 === 0xfa) cycles = shiftByRegister(op, second);
    if (!cycles) r[PC] = pc;
    return cycles;
  }

  // Inside an IT block, only the comparisons among the 16-bit instructions set flags.
  function conditional(pc, op, condition) {
    if (!holds(condition)) return (r[PC] = pc + (op >= 0xe800 ? 4 : 2)), 1;
    if (op >= 0xe800) return wide(pc, op);
    const n = flags[N], z = flags[Z], c = flags[C], v = flags[V], cycles = narrow(1);
    const compares = op >> 11 === 5 || op >> 8 === 0x45 || (op >> 8 === 0x42 && (op & 0xc0) !== 0x40);
    if (!compares) (flags[N] = n), (flags[Z] = z), (flags[C] = c), (flags[V] = v);
    return cycles;
  }

  return withFlags(regs, flags, (budget) => {
    let spent = 0, it = regs.itState;
    while (spent < budget) {
      const pc = r[PC] & ~1, op = fetch(pc);
      let cycles = 1;
      if (it) {
        cycles = conditional(pc, op, it >> 4);
        if (cycles) it = it & 7 ? (it & 0xe0) | ((it << 1) & 31) : 0;
      } else if (op >= 0xe800) cycles = wide(pc, op);
      else if (op >> 8 === 0xbf && op & 15) (it = op & 255), (r[PC] = pc + 2);
      else if ((op & 0xf500) === 0xb100) { // cbz, cbnz
        if (!r[op & 7] === !(op & 0x800)) (r[PC] = pc + 4 + (((op >> 3) & 64) | ((op >> 2) & 62))), cycles++;
        else r[PC] = pc + 2;
      } else cycles = narrow(budget - spent);
      if (!cycles) break;
      spent += cycles;
    }
    regs.itState = it;
    return spent;
  });
}

module.exports = { thumb2Runner };
