// Runs every opcode through the short cut and through rp2350js, and prints where they differ.
//   node compare_thumb.js PATH/TO/thumb.js
"use strict";
const { RP2040 } = require("rp2350js");
const { thumbRunner } = require(process.argv[2]);

const CODE = 0x20020000, DATA = 0x20000100, DATA_BYTES = 0x800;
const chips = [new RP2040(), new RP2040()], run = thumbRunner(chips[0]);
let seed = 1;
const random = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0);
const address = () => DATA + 4 * (random() >>> 26);
const kinds = [random, address, () => 4 * (1 + (random() >>> 29))];
const memory = Uint8Array.from({ length: DATA_BYTES }, () => random() >>> 24);

function outcome(chip, cycles) {
  const { registers, APSR } = chip.core[0];
  return [cycles, APSR, ...registers, Buffer.from(chip.sram.buffer, 0, DATA_BYTES).toString("latin1")].join();
}

// Where rp2350js departs from the Armv6-M manual: `blx lr`, `stm` with its base in the list,
// and the carry of a shift right by a register that holds 0.
function theirFault(opcode, registers) {
  if (opcode >> 11 === 24) return opcode & (1 << ((opcode >> 8) & 7));
  if (opcode >> 6 === 0x103 || opcode >> 6 === 0x104) return !(registers[(opcode >> 3) & 7] & 255);
  return opcode === 0x47f0;
}

const differing = new Set();
let compared = 0;
for (let trial = 0; trial < 4 << 16; trial++) {
  const opcode = trial & 0xffff, second = 0xf800 | (random() >>> 21), flags = random();
  const registers = Array.from({ length: 16 }, () => kinds[(random() >>> 16) % 3]());
  [registers[13], registers[15]] = [address(), CODE + ((trial >> 15) & 2)];
  if (theirFault(opcode, registers)) continue;
  for (const chip of chips) {
    chip.sram.set(memory);
    chip.writeUint16(registers[15], opcode);
    chip.writeUint16(registers[15] + 2, second);
    chip.core[0].registers.set(registers);
    chip.core[0].APSR = flags;
  }
  const cycles = run(1);
  if (!cycles) continue;
  compared++;
  const theirs = outcome(chips[1], chips[1].core[0].executeInstruction());
  if (outcome(chips[0], cycles) !== theirs) differing.add(opcode.toString(16));
}
console.log(JSON.stringify({ compared, differing: [...differing] }));
