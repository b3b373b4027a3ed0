// Runs random instructions through the Cortex-M33's short cut and through rp2350js, some of them in
// an IT block, and prints where the results differ.
//   node compare_thumb2.js PATH/TO/thumb2.js
"use strict";
const { RP2350 } = require("rp2350js");
const { thumb2Runner } = require(process.argv[2]);

const CODE = 0x20020000, DATA = 0x20000100, DATA_BYTES = 0x1400;
const chips = [0, 1].map(() => new RP2350({ coreArch: "arm" })), run = thumb2Runner(chips[0]);
let seed = 1;
const random = () => ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) ^ (seed >>> 15)) >>> 0;
const address = () => DATA + 4 * (random() >>> 26);
const kinds = [random, address, address, () => random() >>> 27];
const memory = Uint8Array.from({ length: DATA_BYTES }, () => random() >>> 24);
const opcodes = [() => random() >>> 16, () => 0xe800 + (random() % 0x1400), () => [0xe8bd, 0xe92d][random() & 1]];

// As in compare_thumb.js: `blx lr`, `stm` with its base in the list, and a shift right by 0.
// It also takes some far branches for MRS or a barrier, and lets `add sp` set the low two bits.
function theirFault(opcode, registers) {
  if (opcode === 0xf3ef || opcode === 0xf3bf || opcode >> 4 === 0xf38) return true;
  if (opcode >> 11 === 24) return opcode & (1 << ((opcode >> 8) & 7));
  if (opcode >> 6 === 0x103 || opcode >> 6 === 0x104) return !(registers[(opcode >> 3) & 7] & 255);
  return opcode === 0x47f0 || (opcode & 0xff87) === 0x4485;
}

const state = ({ core: [{ regs }] }) => [regs.xpsr >>> 0, ...regs.r.subarray(0, 15), regs.pc & ~1].join();
const data = (chip) => Buffer.from(chip.sram.buffer, 0, DATA_BYTES);

const differing = new Set();
let compared = 0;
for (let trial = 0; trial < 300_000; trial++) {
  const opcode = opcodes[trial % 50 ? trial & 1 : 2](), second = random() & [0xffff, 0xff3f, 0xf03f][trial % 3];
  const registers = Array.from({ length: 16 }, () => kinds[random() & 3]());
  const flags = random() & 0xf0000000, it = trial % 5 ? 0 : ((random() % 14) << 4) | (1 + (random() % 15));
  [registers[13], registers[15]] = [address(), CODE + (random() & 2)];
  if (theirFault(opcode, registers)) continue;
  for (const chip of chips) {
    const { regs } = chip.core[0];
    chip.sram.set(memory);
    chip.writeUint16(registers[15], opcode);
    chip.writeUint16(registers[15] + 2, second);
    regs.r.set(registers);
    [regs.xpsr, regs.itState] = [flags | (1 << 24), it];
  }
  if (!run(1)) continue;
  compared++;
  chips[1].core[0].executeInstruction();
  if (state(chips[0]) !== state(chips[1]) || !data(chips[0]).equals(data(chips[1]))) {
    differing.add(`${opcode.toString(16)} ${second.toString(16)} in IT ${it.toString(16)}`);
  }
}
console.log(JSON.stringify({ compared, differing: [...differing].slice(0, 50) }));
