// A short cut through the RP2040's core 0, for instructions that touch only registers and memory.
//
// rp2350js tries some eighty patterns in turn for each instruction. This decodes with one switch,
// counts the same cycles, and stops before anything else, which rp2350js then executes.
"use strict";

const FLASH = 0x10000000, SRAM = 0x20000000;

// The memories that can be read and written without side effects.
function memories(mcu) {
  const ram8 = mcu.sram, ram16 = new Uint16Array(ram8.buffer), ram32 = new Int32Array(ram8.buffer);
  const flash8 = mcu.flash, flash16 = mcu.flash16, flash32 = new Int32Array(flash8.buffer);
  const rom16 = new Uint16Array(mcu.bootrom.buffer), ramBytes = ram8.length, romBytes = 2 * rom16.length;
  const inRam = (address) => (address - SRAM) >>> 0 < ramBytes;
  const inFlash = (address) => address >>> 24 === FLASH >>> 24;
  const fetch = (pc) =>
    inFlash(pc) ? flash16[(pc - FLASH) >> 1]
    : inRam(pc) ? ram16[(pc - SRAM) >> 1]
    : pc >>> 0 < romBytes ? rom16[pc >> 1]
    : 0xde00;
  return { ram8, ram16, ram32, flash8, flash16, flash32, inRam, inFlash, fetch };
}

// Runs Armv6-M instructions on the registers `r`. In `flags`, N is the sign of the first word, Z is
// whether the second is zero, C is the third, and V is the sign of the fourth.
function narrowRunner(mcu, r, flags, inHandler) {
  const { ram8, ram16, ram32, flash8, flash16, flash32, inRam, inFlash, fetch } = memories(mcu);

  return function run(budget) {
    let n = flags[0], z = flags[1], c = flags[2], v = flags[3];
    let pc = r[15] & ~1, spent = 0;
    running: while (spent < budget) {
      const op = fetch(pc), low = op & 7, middle = (op >> 3) & 7, high = (op >> 8) & 7, imm5 = (op >> 6) & 31;
      // Sums and memory accesses are finished below the switch, from these.
      let a = 0, b = 0, carry = -1, access = -1, address = 0, to = low;
      switch (op >> 11) {
        case 0: // lsls
          a = r[middle];
          if (imm5) c = (a >>> (32 - imm5)) & 1;
          r[low] = n = z = a << imm5;
          break;
        case 1: // lsrs
          a = r[middle];
          c = (a >>> (imm5 - 1)) & 1;
          r[low] = n = z = imm5 ? (a >>> imm5) | 0 : 0;
          break;
        case 2: // asrs
          a = r[middle];
          c = (a >>> (imm5 - 1)) & 1;
          r[low] = n = z = a >> (imm5 || 31);
          break;
        case 3: // adds, subs
          a = r[middle];
          b = op & 0x400 ? imm5 & 7 : r[imm5 & 7];
          carry = (op >> 9) & 1;
          b ^= -carry;
          break;
        case 4: r[high] = n = z = op & 255; break; // movs
        case 5: a = r[high]; b = ~(op & 255); carry = 1; to = -1; break; // cmp
        case 6: a = r[high]; b = op & 255; carry = 0; to = high; break; // adds
        case 7: a = r[high]; b = ~(op & 255); carry = 1; to = high; break; // subs
        case 8:
          if (op & 0x400) {
            const from = (op >> 3) & 15;
            to = low | ((op >> 4) & 8);
            b = r[from];
            if (from === 15) break running;
            if (high === 7) { // bx, blx
              if (b < 0 || low) break running; // a return from an exception, or undefined
              if (op & 0x80) r[14] = pc + 3;
              pc = b & ~1;
              spent += 2;
              continue;
            }
            if (to === 15) {
              if (high !== 6) break running;
              pc = b & ~1; // mov pc
              spent += 2;
              continue;
            }
            if (high === 5) { a = r[to]; b = ~b; carry = 1; to = -1; } // cmp
            else r[to] = (high === 4 ? r[to] + b : b) & (to === 13 ? ~3 : -1); // add, mov
            break;
          }
          a = r[low];
          b = r[middle];
          switch (imm5) {
            case 0: r[low] = n = z = a & b; break;
            case 1: r[low] = n = z = a ^ b; break;
            case 2: case 3: case 4: // shifts by a register
              b &= 255;
              if (b > 31) break running;
              if (b) c = (a >>> (imm5 === 2 ? 32 - b : b - 1)) & 1;
              r[low] = n = z = imm5 === 2 ? a << b : imm5 === 3 ? (a >>> b) | 0 : a >> b;
              break;
            case 5: carry = c; break; // adcs
            case 6: b = ~b; carry = c; break; // sbcs
            case 8: n = z = a & b; break; // tst
            case 9: a = 0; b = ~b; carry = 1; break; // rsbs
            case 10: b = ~b; carry = 1; to = -1; break; // cmp
            case 11: carry = 0; to = -1; break; // cmn
            case 12: r[low] = n = z = a | b; break;
            case 13: r[low] = n = z = Math.imul(a, b); break;
            case 14: r[low] = n = z = a & ~b; break;
            case 15: r[low] = n = z = ~b; break;
            default: break running;
          }
          break;
        // An access is numbered as in the opcode: str, strh, strb, ldrsb, ldr, ldrh, ldrb, ldrsh.
        case 9: access = 4; address = ((pc + 4) & ~3) + 4 * (op & 255); to = high; break;
        case 10: case 11: access = (op >> 9) & 7; address = (r[middle] + r[imm5 & 7]) | 0; break;
        case 12: access = 0; address = (r[middle] + 4 * imm5) | 0; break;
        case 13: access = 4; address = (r[middle] + 4 * imm5) | 0; break;
        case 14: access = 2; address = (r[middle] + imm5) | 0; break;
        case 15: access = 6; address = (r[middle] + imm5) | 0; break;
        case 16: access = 1; address = (r[middle] + 2 * imm5) | 0; break;
        case 17: access = 5; address = (r[middle] + 2 * imm5) | 0; break;
        case 18: access = 0; address = (r[13] + 4 * (op & 255)) | 0; to = high; break;
        case 19: access = 4; address = (r[13] + 4 * (op & 255)) | 0; to = high; break;
        case 20: r[high] = ((pc + 4) & ~3) + 4 * (op & 255); break; // adr
        case 21: r[high] = r[13] + 4 * (op & 255); break;
        case 22:
          if (high === 0) r[13] += op & 0x80 ? -4 * (op & 127) : 4 * (op & 127);
          else if (high === 2) { // sxth, sxtb, uxth, uxtb
            a = op & 0x40 ? 24 : 16;
            r[low] = op & 0x80 ? (r[middle] << a) >>> a : (r[middle] << a) >> a;
          } else if (high >> 1 === 2 && inRam(r[13] - 36) && inRam(r[13] - 4)) { // push
            a = (r[13] - SRAM) >> 2;
            if (op & 0x100) ram32[--a] = r[14];
            for (b = 7; b >= 0; b--) if (op & (1 << b)) (ram32[--a] = r[b]), spent++;
            r[13] = SRAM + 4 * a;
          } else break running;
          break;
        case 23: // pop
          if (high >> 1 !== 2 || inHandler() || !inRam(r[13]) || !inRam(r[13] + 32)) break running;
          a = (r[13] - SRAM) >> 2;
          for (b = 0; b < 8; b++) if (op & (1 << b)) (r[b] = ram32[a++]), spent++;
          if (op & 0x100) (pc = (ram32[a++] & ~1) - 2), (spent += 2);
          r[13] = SRAM + 4 * a;
          break;
        case 24: case 25: // stmia, ldmia
          if (r[high] & 3 || !inRam(r[high]) || !inRam(r[high] + 28)) break running;
          a = (r[high] - SRAM) >> 2;
          for (b = 0; b < 8; b++) {
            if (!(op & (1 << b))) continue;
            if (op & 0x800) r[b] = ram32[a++];
            else ram32[a++] = r[b];
            spent++;
          }
          if (!(op & 0x800 && op & (1 << high))) r[high] = SRAM + 4 * a;
          break;
        case 26: case 27: { // a conditional branch
          let holds;
          switch ((op >> 9) & 7) {
            case 0: holds = z === 0; break;
            case 1: holds = c === 1; break;
            case 2: holds = n < 0; break;
            case 3: holds = v < 0; break;
            case 4: holds = c === 1 && z !== 0; break;
            case 5: holds = (n ^ v) >= 0; break;
            case 6: holds = (n ^ v) >= 0 && z !== 0; break;
            default: break running;
          }
          if (holds === !(op & 0x100)) (pc = (pc + 2 + ((op << 24) >> 23)) | 0), spent++;
          break;
        }
        case 28: pc = (pc + 2 + ((op << 21) >> 20)) | 0; spent++; break; // b
        case 30: // bl, within 4 MB
          b = fetch(pc + 2);
          if (b >> 11 !== 31) break running;
          r[14] = pc + 5;
          pc = (pc + 2 + (((op << 21) >> 9) | ((b & 0x7ff) << 1))) | 0;
          spent += 2;
          break;
        default: break running;
      }

      if (carry >= 0) {
        n = z = (a + b + carry) | 0;
        c = ((a & b) | ((a | b) & ~z)) >>> 31;
        v = (a ^ z) & (b ^ z);
        if (to >= 0) r[to] = z;
      } else if (access >= 0) {
        if (inRam(address)) {
          a = address - SRAM;
          switch (access) {
            case 0: if (a & 3) break running; ram32[a >> 2] = r[to]; break;
            case 1: if (a & 1) break running; ram16[a >> 1] = r[to]; break;
            case 2: ram8[a] = r[to]; break;
            case 3: r[to] = (ram8[a] << 24) >> 24; break;
            case 4: if (a & 3) break running; r[to] = ram32[a >> 2]; break;
            case 5: if (a & 1) break running; r[to] = ram16[a >> 1]; break;
            case 6: r[to] = ram8[a]; break;
            default: if (a & 1) break running; r[to] = (ram16[a >> 1] << 16) >> 16;
          }
        } else if (!inFlash(address)) break;
        else if (access === 4 && !(address & 3)) r[to] = flash32[(address - FLASH) >> 2];
        else if (access === 5 && !(address & 1)) r[to] = flash16[(address - FLASH) >> 1];
        else if (access === 6) r[to] = flash8[address - FLASH];
        else break;
        spent++;
      }
      pc = (pc + 2) | 0;
      spent++;
    }
    r[15] = pc;
    (flags[0] = n), (flags[1] = z), (flags[2] = c), (flags[3] = v);
    return spent;
  };
}

// Lends `run` the flags that rp2350js keeps in `holder`.
function withFlags(holder, flags, run) {
  return (budget) => {
    (flags[0] = -holder.N), (flags[1] = !holder.Z), (flags[2] = holder.C), (flags[3] = -holder.V);
    const spent = run(budget);
    (holder.N = flags[0] < 0), (holder.Z = !flags[1]), (holder.C = !!flags[2]), (holder.V = flags[3] < 0);
    return spent;
  };
}

// Returns a function that runs for about `budget` cycles at most, and returns how many.
function thumbRunner(mcu) {
  const core = mcu.core[0], r = new Int32Array(core.registers.buffer), flags = new Int32Array(4);
  return withFlags(core, flags, narrowRunner(mcu, r, flags, () => core.IPSR));
}

module.exports = { FLASH, SRAM, memories, narrowRunner, thumbRunner, withFlags };
