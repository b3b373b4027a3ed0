// A full-speed USB host with the board's serial ports. Port 0, the console, opens by itself.
"use strict";
const { USBCDC } = require("rp2350js");

const RECOVERY_NS = 1e7; // USB 2.0, 9.2.6.2: a host leaves a device alone this long after a reset
const BYTE_US = 1000 / 19 / 64; // full speed carries 19 packets of 64 bytes a millisecond
const INTERFACE = 4, ENDPOINT = 5, CDC_DATA = 10, DTR_AND_RTS = 3;
const SIE_CTRL = 0x4c, PULL_UP = 1 << 16;

// A host starts a frame each millisecond. MicroPython counts them before it sends what it printed
// while the port was closed.
function startFrames(usb, clock) {
  const SOF_RD = 0x48, INTE = 0x90, DEV_SOF = 1 << 17;
  const read = usb.readUint32.bind(usb), write = usb.writeUint32.bind(usb);
  const frame = clock.createAlarm(() => {
    if (!(usb.intEnable & DEV_SOF)) return;
    usb.intRaw |= DEV_SOF;
    usb.checkInterrupts();
    frame.schedule(1e6);
  });
  usb.writeUint32 = (offset, value) => {
    if (offset === INTE && value & ~usb.intEnable & DEV_SOF) frame.schedule(1e6);
    write(offset, value);
  };
  usb.readUint32 = (offset) => {
    if (offset !== SOF_RD) return read(offset);
    usb.intRaw &= ~DEV_SOF;
    usb.checkInterrupts();
    return Math.floor(clock.nanos / 1e6) & 0x7ff;
  };
}

class UsbHost {
  constructor(mcu) {
    const usb = (this.usb = mcu.usbCtrl);
    startFrames(usb, mcu.clock);
    this.cdc = new USBCDC(usb); // does the enumeration
    this.ports = [];
    this.armed = new Map(); // the size that each OUT endpoint is ready for
    this.news = false;
    this.plugged = true;
    this.sieCtrl = 0;
    this.cdc.onDeviceConnected = () => this.findPorts();

    const firstRequest = mcu.clock.createAlarm(usb.onResetReceived), control = usb.onEndpointWrite;
    usb.onResetReceived = () => firstRequest.schedule(RECOVERY_NS);
    usb.onEndpointWrite = (endpoint, bytes) => {
      if (endpoint === 0) return control(endpoint, bytes);
      const port = this.ports.find((each) => each.in === endpoint);
      if (port && bytes.length) (port.received.push(bytes), (this.news = true));
    };
    usb.onEndpointRead = (endpoint, size) => {
      this.armed.set(endpoint, size);
      this.ports.forEach((port) => this.deliver(port));
    };

    // A device leaves the bus by letting go of its pull-up, which rp2350js does not model.
    const read = usb.readUint32.bind(usb), write = usb.writeUint32.bind(usb);
    usb.onUSBEnabled = null;
    usb.readUint32 = (offset) => (offset === SIE_CTRL ? this.sieCtrl : read(offset));
    usb.writeUint32 = (offset, value) => {
      if (offset !== SIE_CTRL) return write(offset, value);
      const changed = (this.sieCtrl ^ value) & PULL_UP;
      this.sieCtrl = value;
      if (changed) this.plug(this.plugged);
    };
    this.firstRequest = firstRequest;
  }

  // The cable goes in or out. The board has power of its own.
  plug(plugged) {
    const { usb, cdc } = this;
    this.plugged = plugged;
    this.ports = [];
    this.armed.clear();
    for (const each of [...usb.endpointReadAlarms, ...usb.endpointWriteAlarms]) each.buffers = [];
    Object.assign(cdc, { initialized: false, descriptorsSize: null, descriptors: [] });
    this.firstRequest.cancel();
    usb.resetAlarm.cancel();
    if (plugged && this.sieCtrl & PULL_UP) usb.resetDevice();
    this.news = true;
  }

  findPorts() {
    const { descriptors } = this.cdc;
    let port = null;
    for (let at = 0; at < descriptors.length; at += descriptors[at]) {
      const [, type, number, , , kind] = descriptors.slice(at, at + 6);
      if (type === INTERFACE) {
        port = kind === CDC_DATA ? { control: number - 1, received: [], unsent: [] } : null;
        if (port) this.ports.push(port);
      } else if (type === ENDPOINT && port) port[number & 0x80 ? "in" : "out"] = number & 15;
    }
    this.news = true;
  }

  open(index, opened = true) {
    this.cdc.cdcSetControlLineState(opened ? DTR_AND_RTS : 0, this.ports[index].control);
  }

  send(index, bytes) {
    const port = this.ports[index];
    port.unsent.push(bytes); // each write ends its last packet, but no empty one follows
    this.deliver(port);
  }

  deliver(port) {
    if (!port.unsent.length || !this.armed.has(port.out)) return;
    const packet = port.unsent[0].subarray(0, this.armed.get(port.out));
    this.armed.delete(port.out);
    port.unsent[0] = port.unsent[0].subarray(packet.length);
    if (!port.unsent[0].length) port.unsent.shift();
    this.usb.endpointReadDone(port.out, packet, Math.max(10, packet.length * BYTE_US));
  }

  // For each port: what has come since the last report, and how many bytes have yet to go.
  report() {
    this.news = false;
    return this.ports.map((port) => [
      Buffer.concat(port.received.splice(0)).toString("hex"),
      port.unsent.reduce((sum, bytes) => sum + bytes.length, 0),
    ]);
  }
}

module.exports = { UsbHost };
