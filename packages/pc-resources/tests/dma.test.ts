import { Kernel } from "@plugbus/driver-core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { installPcResources, PcDevice } from "../src/index.js";

/** A host that has only RAM and ports, and notes what is written to the ports. */
function setUp(ram = new Uint8Array(0xa_0000).fill(0xcc), portReads = []) {
  const written = [];
  const kernel = new Kernel();
  installPcResources(kernel, {
    ports: {
      read8: () => portReads.shift(),
      write8: (port, value) => written.push(`${port.toString(16)}=${value.toString(16)}`),
    },
    memory: {
      read: (address, length) => ram.slice(address, address + length),
      write: (address, bytes) => address < ram.length && ram.set(bytes, address),
    },
  });
  const match = (device, { name }) => device.name === name;
  const bus = kernel.addBus({ name: "test", context: PcDevice, match });
  function bound(name = "card") {
    let context;
    bus.addDriver({ name, probe: (device) => (context = device) });
    bus.addDevice({ name });
    return context;
  }
  const buffers = () => kernel.fs.readText("/proc/dma-buffers");
  return { kernel, bound, buffers, takeWrites: () => written.splice(0).join(" ") };
}

const ENABLE = "8=0 d0=0 d6=c0 d4=0";

test("a byte channel and a word channel are programmed as the datasheet says", () => {
  const { bound, takeWrites } = setUp();
  const device = bound();
  const buffer = device.allocateDma(0x400, { mask: 0x3_47ff });
  const [bytes, words] = [device.requestDma(2), device.requestDma(5)];
  expect([buffer.start, takeWrites()]).toEqual([0x3_4400, ""]);
  bytes.start(buffer, { direction: "from-device" });
  expect(takeWrites()).toBe(`${ENABLE} a=6 b=46 c=0 4=0 4=44 5=ff 5=3 81=3 a=2`);
  words.start(buffer, { direction: "to-device", offset: 2, length: 8, autoInit: true });
  expect(takeWrites()).toBe("d4=5 d6=59 d8=0 c4=1 c4=a2 c6=3 c6=0 8b=2 d4=1");
});

test("the residue is read again if the count borrows between its bytes", () => {
  const { bound } = setUp(undefined, [0x00, 0x02, 0x00, 0x01, 0xfe, 0x01, ...Array(4).fill(0xff)]);
  const channel = bound().requestDma(6);
  expect([channel.residue(), channel.residue()]).toEqual([0x1ff * 2, 0]);
});

test.each(["buffer", "channel", "device"])("giving back the %s masks the channel once", (what) => {
  const { bound, takeWrites } = setUp();
  const device = bound();
  const [channel, buffer] = [device.requestDma(1), device.allocateDma(16)];
  channel.start(buffer, { direction: "from-device" });
  takeWrites();
  ({ buffer, channel, device: { dispose: () => device.unbind() } })[what].dispose();
  expect(takeWrites()).toBe("a=5");
  expect(() => channel.start(buffer, { direction: "from-device" })).toThrow("has been revoked");
  device.unbind();
  expect(takeWrites()).toBe("");
});

test("a suspend stops every transfer, and a resume enables the chips only if they are used", async () => {
  const { kernel, bound, takeWrites } = setUp();
  const device = bound();
  await kernel.suspend();
  await kernel.resume();
  expect(takeWrites()).toBe("");
  device.requestDma(7).start(device.allocateDma(16), { direction: "to-device" });
  takeWrites();
  await kernel.suspend();
  expect(takeWrites()).toBe("d4=7");
  await kernel.resume();
  expect(takeWrites()).toBe(ENABLE);
});

test("a stale channel cannot stop the next holder's transfer", () => {
  const { bound, takeWrites } = setUp();
  const device = bound();
  const stale = device.requestDma(1);
  stale.dispose();
  device.requestDma(1).start(device.allocateDma(16), { direction: "to-device" });
  takeWrites();
  stale.stop();
  expect(takeWrites()).toBe("");
});

test.each([
  [1, { direction: "in" }, 'takes the direction "to-device" or "from-device", not in'],
  [1, { mode: "cascade" }, "has no mode cascade"],
  [1, { length: 0 }, "moves one or more whole bytes"],
  [1, { offset: 0x1_ffff, length: 2 }, "is outside"],
  [1, { offset: 0xffff, length: 2 }, "cannot cross a 64 KiB boundary"],
  [5, { offset: 1, length: 2 }, "whole words at an even offset"],
  [5, { length: 3 }, "whole words at an even offset"],
])("channel %i refuses %j", (number, transfer, message) => {
  const { bound, takeWrites } = setUp();
  const device = bound();
  const buffer = device.allocateDma(0x2_0000, { boundary: 0x2_0000 });
  const channel = device.requestDma(number);
  expect(() => channel.start(buffer, { direction: "to-device", ...transfer })).toThrow(message);
  expect(takeWrites()).toBe("");
});

test("buffers are zeroed, keep to their limits and overlap nothing", () => {
  const request = fc.record({
    size: fc.integer({ min: 1, max: 0x1_0000 }),
    mask: fc.integer({ min: 0, max: 0x10_0000 }),
    boundary: fc.constantFrom(0x1_0000, 0x2_0000),
    freesOldest: fc.boolean(),
  });
  const property = fc.property(fc.array(request, { maxLength: 20 }), (requests) => {
    const device = setUp().bound();
    const live = [];
    const claimed = device.requestMemory(0x8_8000, 0x100);
    for (const { size, freesOldest, ...limits } of requests) {
      if (freesOldest) live.shift()?.dispose();
      let buffer;
      try {
        buffer = device.allocateDma(size, limits);
      } catch (error) {
        expect([error.code, live.length > 0 || limits.mask < 0x2_0000]).toEqual(["ENOMEM", true]);
        continue;
      }
      const [first, last] = [buffer.start, buffer.start + size - 1];
      expect(last).toBeLessThanOrEqual(limits.mask);
      expect(Math.floor(first / limits.boundary)).toBe(Math.floor(last / limits.boundary));
      const isApart = (other) => other.start > last || other.start + other.size <= first;
      expect([claimed, ...live].every(isApart)).toBe(true);
      expect(buffer.read(0, size).includes(0xcc)).toBe(false);
      live.push(buffer);
    }
  });
  fc.assert(property, { seed: 8237, numRuns: 50 });
});

test("a host without RAM, and impossible limits, are refused", () => {
  const device = setUp(new Uint8Array()).bound();
  expect(() => device.allocateDma(16)).toThrow("the host has no RAM for DMA");
  expect(() => device.allocateDma(0x1_0001)).toThrow("from 1 to 65536 bytes");
  expect(() => device.allocateDma(16, { boundary: 1000 })).toThrow("a power of two");
});

test("an exported buffer outlives its exporter while another driver is attached", () => {
  const { bound, buffers } = setUp();
  const [disk, sound] = [bound("disk"), bound("sound")];
  const exported = disk.allocateDma(16);
  const handle = exported.export();
  expect(() => sound.attachDma(handle, { mask: 0xffff })).toThrow("sound cannot reach");
  const attached = sound.attachDma(handle);
  exported.write(0, Uint8Array.of(7));
  expect(buffers()).toBe("0008fff0-0008ffff : disk (disk), sound (sound)\n");

  disk.unbind();
  expect(() => sound.attachDma(handle)).toThrow("no DMA buffer is exported as 1");
  sound.allocateDma(16);
  expect([...attached.read(0, 1)]).toEqual([7]);
  sound.unbind();
  expect(buffers()).toBe("");
});

test("arguments of the wrong type are refused with what was expected", () => {
  const device = setUp().bound();
  const buffer = device.allocateDma(8);
  // The words of an Int16Array would each be cut down to a byte.
  for (const data of ["abc", [1, 2], Int16Array.of(0x1234)]) {
    expect(() => buffer.write(0, data)).toThrow("the bytes as a Uint8Array");
  }
  expect(() => device.requestDma(1).start(buffer)).toThrow('{ direction: "to-device" }');
});
