// Serves one emulated board to ../emulator.py.
//   node main.js rp2040|arm|riscv IMAGE.uf2
// A message, in either direction, is two 32-bit lengths, a JSON value, and raw bytes.
"use strict";
const fs = require("fs");
const { Board } = require("./board");

console.log = console.error; // standard output carries the replies
const board = new Board(process.argv[2], process.argv[3]);
const { mcu, pins, usb } = board;

// Each takes the request's arguments and bytes, and may return a list of typed arrays.
const commands = {
  run: ([nanoseconds]) => board.run(nanoseconds),
  idle: ([nanoseconds]) => board.idle(nanoseconds),
  send: ([port], bytes) => usb.send(port, bytes),
  open: ([port]) => usb.open(port),
  close: ([port]) => usb.open(port, false),
  plug: ([plugged]) => usb.plug(plugged),
  trace: ([mask, until]) => pins.trace(mask, until),
  forget: ([before]) => pins.forget(before),
  read_flash: ([start, end]) => [mcu.flash.subarray(start, end)],
  write_flash: ([start], bytes) => mcu.flash.set(bytes, start),
};

function state() {
  return {
    now_ns: mcu.clock.nanos,
    clock_hz: mcu.clkSys,
    cpu_cycles: board.cpuCycles,
    levels: pins.level,
    driven: pins.driven,
    full_at_ns: pins.fullAt,
    pio_running: board.pio.running(),
    busy_channels: mcu.dma.channels.filter((each) => each.active).map((each) => each.index),
    ports: usb.report(),
  };
}

function read(count) {
  const bytes = Buffer.allocUnsafe(count);
  for (let at = 0, got; at < count; at += got) {
    got = fs.readSync(0, bytes, at, count - at);
    if (!got) process.exit(0); // Python has gone
  }
  return bytes;
}

function write(array) {
  const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
  for (let at = 0; at < bytes.length; ) at += fs.writeSync(1, bytes, at);
}

for (;;) {
  const lengths = read(8);
  const [name, ...values] = JSON.parse(read(lengths.readUInt32LE(0)));
  const arrays = commands[name](values, read(lengths.readUInt32LE(4))) || [];
  const text = Buffer.from(JSON.stringify(state()));
  lengths.writeUInt32LE(text.length, 0);
  lengths.writeUInt32LE(arrays.reduce((sum, array) => sum + array.byteLength, 0), 4);
  [Buffer.concat([lengths, text]), ...arrays].forEach(write);
}
