// The levels of GP0 to GP29, and their record over time. A pin that is not an output reads low.
"use strict";

const CAPACITY = 1 << 25; // changes: about a second of a running DP33xx panel
const SIO = 5, PIO0 = 6;

class Pins {
  constructor(mcu, catchUp) {
    this.mcu = mcu;
    this.times = new Float64Array(CAPACITY); // memory is taken only as these fill
    this.levels = new Uint32Array(CAPACITY);
    this.count = 1;
    this.fullAt = null; // when the record ran out of room
    this.level = this.driven = this.inverted = this.forced = this.fixed = 0;
    this.fromPio = new Int32Array(3);

    const old = mcu.identifier === "rp2040", sioEnd = old ? 0x30 : 0x50;
    [this.overrideBit, this.enableBit] = old ? [8, 12] : [12, 14];
    const bank = mcu.peripherals[old ? 0x40014 : 0x40028], { sio } = mcu;
    const writeBank = bank.writeUint32.bind(bank), writeSio = sio.writeUint32.bind(sio);
    bank.writeUint32 = (offset, value) => (catchUp(), writeBank(offset, value), this.reroute());
    sio.writeUint32 = (offset, value, core) => {
      if (offset < 0x10 || offset >= sioEnd) return writeSio(offset, value, core);
      catchUp();
      writeSio(offset, value, core);
      this.reroute();
    };
  }

  reroute() {
    const { mcu, fromPio } = this;
    fromPio.fill(0);
    this.inverted = this.forced = this.fixed = 0;
    for (let gpio = 0; gpio < 30; gpio++) {
      const { ctrl } = mcu.gpio[gpio], bit = 1 << gpio, source = ctrl & 31;
      const override = (ctrl >> this.overrideBit) & 3, enable = (ctrl >> this.enableBit) & 3;
      const pio = source >= PIO0 && source < PIO0 + mcu.pio.length;
      const asked = pio || (source === SIO && mcu.gpioRawOutputEnable(gpio));
      if (![asked, !asked, false, true][enable]) continue;
      this.driven |= bit;
      if (enable === 3) this.forced |= bit;
      if (override === 1) this.inverted |= bit;
      if (override < 2 && pio) fromPio[source - PIO0] |= bit;
      else {
        const high = source === SIO && (mcu.sio.gpioValue & bit) !== 0;
        if ([high, !high, false, true][override]) this.fixed |= bit;
      }
    }
    this.sample(mcu.clock.nanos);
  }

  sample(nanos) {
    const { pio } = this.mcu, { fromPio } = this;
    let level = this.fixed;
    for (let n = 0; n < pio.length; n++) {
      level |= (pio[n].pinValues ^ this.inverted) & (pio[n].pinDirections | this.forced) & fromPio[n];
    }
    if (level === this.level) return;
    this.level = level;
    if (this.count < CAPACITY) {
      this.times[this.count] = nanos;
      this.levels[this.count++] = level;
    } else if (this.fullAt === null) this.fullAt = nanos;
  }

  // The changes of some pins: their times, which ascend strictly, and then their levels.
  trace(mask, until) {
    const { times, levels, count } = this;
    const keptTimes = new Float64Array(count), keptLevels = new Uint32Array(count);
    let kept = 0;
    for (let n = 0; n < count && (!kept || times[n] <= until); n++) {
      if (n + 1 < count && times[n + 1] <= times[n]) continue;
      const level = levels[n] & mask;
      if (kept && level === keptLevels[kept - 1]) continue;
      keptTimes[kept] = times[n];
      keptLevels[kept++] = level;
    }
    return [keptTimes.subarray(0, kept), keptLevels.subarray(0, kept)];
  }

  forget(before) {
    const { times, levels } = this;
    if (before >= this.mcu.clock.nanos) {
      [times[0], levels[0], this.count, this.fullAt] = [this.mcu.clock.nanos, this.level, 1, null];
    } else if (this.fullAt === null && before > times[0]) {
      let first = this.count - 1;
      while (times[first] > before) first--;
      times.copyWithin(0, first, this.count);
      levels.copyWithin(0, first, this.count);
      this.count -= first;
      times[0] = before;
    }
  }
}

module.exports = { Pins };
