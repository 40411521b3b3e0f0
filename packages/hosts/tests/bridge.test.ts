import { writeFileSync } from "node:fs";
import { createVirtualPc } from "@plugbus/virtual-pc";
import fc from "fast-check";
import { expect, test } from "vitest";
import { bridgeOn } from "../src/bridge/bridge-host.js";
import { encodeFrame, FrameDecoder } from "../src/bridge/protocol.js";
import { bridgeFloppy, openBridge } from "../src/index.js";
import { lineTo } from "./model-bridge.js";
import { scratchFile } from "./support.js";

/** Each read of a port gives the next number, so a lost or repeated access shows. */
function countingPc() {
  const log = [];
  const ports = {};
  for (const width of [8, 16, 32]) {
    ports[`read${width}`] = (port) => log.push(`in${width} ${port}`) % 2 ** width;
    ports[`write${width}`] = (port, value) => void log.push(`out${width} ${port} ${value}`);
  }
  const { memory, clock } = createVirtualPc({
    cmdline: "",
    reserved: [],
    isa: [],
    isapnp: [],
  }).host;
  return { ports, memory, clock, log };
}

function connect(options) {
  const pc = countingPc();
  const line = lineTo(pc, options);
  const seen = { progress: undefined };
  const host = bridgeOn(line, { onProgress: (progress) => (seen.progress = progress) });
  return { pc, line, host, seen };
}

test("a frame is found after any garbage, and garbage alone makes none", () => {
  const bytes = fc.uint8Array({ maxLength: 200, min: 0xb8, max: 0xe0 });
  fc.assert(
    fc.property(bytes, bytes, fc.nat(0xffff), (garbage, data, sequence) => {
      const decoder = new FrameDecoder();
      const frame = { kind: 0x72, sequence, data };
      expect(decoder.push(garbage)).toEqual([]);
      expect(decoder.push(encodeFrame(frame))).toEqual([frame]);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("writes and delays wait for the next read, and share its round trip", () => {
  const { pc, host, seen } = connect();
  for (let value = 0; value < 100; value++) {
    host.ports.write8(0x279, value);
    host.clock.delay(100);
  }
  expect(pc.log).toEqual([]);
  expect(host.ports.read8(0x213)).toBe(101);
  expect(pc.clock.now()).toBeGreaterThanOrEqual(10_000);
  expect(seen.progress.exchanges).toBe(2);
});

test("a last write is sent when the program goes idle, or closes the host", async () => {
  const { pc, host } = connect();
  host.ports.write8(1, 1);
  await new Promise(setImmediate);
  host.ports.write16(2, 2);
  expect(pc.log).toEqual(["out8 1 1"]);
  host[Symbol.dispose]();
  expect(pc.log).toEqual(["out8 1 1", "out16 2 2"]);
  expect(() => host.ports.read8(1)).toThrow("closed");
});

test("a batch does what single accesses would, wherever frames and requirements end it", () => {
  const step = fc.oneof(
    { weight: 60, arbitrary: fc.constant({ type: "write", port: 0x279, value: 0xc0 }) },
    { weight: 60, arbitrary: fc.constant({ type: "read", port: 0x213 }) },
    { weight: 3, arbitrary: fc.constant({ type: "delay", microseconds: 30_000 }) },
    { weight: 3, arbitrary: fc.constant({ type: "read", port: 0x213, require: 0x03 }) },
  );
  fc.assert(
    fc.property(fc.array(step, { maxLength: 600, size: "max" }), (steps) => {
      const direct = countingPc();
      const values = [];
      for (const { type, port, value, require } of steps) {
        if (type === "write") direct.ports.write8(port, value);
        if (type === "read") values.push(direct.ports.read8(port));
        if (require && !(values.at(-1) & require)) break;
      }
      const { pc, host } = connect();
      expect(host.batch(steps)).toEqual(values);
      expect(pc.log).toEqual(direct.log);
    }),
    { seed: 2, numRuns: 60 },
  );
});

test("on a noisy cable each access happens once and gives the right value, or an error ends the run", () => {
  const outcomes = { finished: 0, failed: 0, retries: 0 };
  for (let seed = 1; seed <= 60; seed++) {
    let state = seed;
    const random = () => (state = (state * 48_271) % 0x7fff_ffff) / 0x7fff_ffff;
    const { pc, line, host, seen } = connect();
    const faults = [() => [], (byte) => [byte, byte], (byte) => [byte ^ (1 << (random() * 8))]];
    line.damage = (bytes) =>
      bytes.flatMap((byte) => (random() < seed / 1000 ? faults[state % 3](byte) : byte));
    const expected = [];
    const values = [];
    try {
      for (let round = 0; round < 50; round++) {
        expected.push(`out8 633 ${round}`, "in16 768");
        host.ports.write8(633, round);
        values.push(host.ports.read16(768));
      }
      outcomes.finished++;
    } catch (error) {
      expect(error.code).toBe("EIO");
      expect(() => host.ports.write8(0, 0)).toThrow(error);
      outcomes.failed++;
    }
    expect(values).toEqual(values.map((_, round) => 2 * round + 2));
    expect(pc.log).toEqual(expected.slice(0, pc.log.length));
    outcomes.retries += seen.progress.retries;
  }
  expect(Math.min(...Object.values(outcomes))).toBeGreaterThan(5);
});

test("a pulled cable and a restarted PC are told apart", () => {
  const pulled = connect();
  pulled.line.damage = () => [];
  expect(() => pulled.host.ports.read8(0)).toThrow("cable: the bridge has stopped answering");
  expect(pulled.line.now()).toBeLessThan(15_000);

  const restarted = connect();
  restarted.line.restart();
  expect(() => restarted.host.ports.read8(0)).toThrow("the PC has restarted");
  expect(restarted.pc.log).toEqual([]);
});

test.each([
  ["silence", () => [], "no bridge answers at 115200 baud"],
  ["another rate", () => [0, 0x80, 0xc0, 0xf8], "was the floppy written for 115200 baud?"],
  ["a loopback plug", (sent) => sent, "comes straight back"],
])("%s at the other end is named", (_, reply, message) => {
  let sent = [];
  const line = lineTo(countingPc());
  const { receive } = line;
  line.send = (bytes) => (sent = bytes);
  line.receive = () => (receive(), Uint8Array.from(reply(sent)));
  expect(() => bridgeOn(line)).toThrow(message);
});

test("a bridge of another version is refused", () => {
  expect(() => connect({ version: 2 })).toThrow("write a new floppy");
});

test("before the 386, a 32-bit access is two of 16 bits", () => {
  const { pc, host } = connect({ widest: 16 });
  host.ports.write32(0x300, 0xfffe_0001);
  expect(host.ports.read32(0x300)).toBe(0x0004_0003);
  expect(pc.log).toEqual(["out16 768 1", "out16 770 65534", "in16 768", "in16 770"]);
});

test("the bridge's own UART, timer and memory are out of reach", () => {
  const { pc, host } = connect();
  for (const port of [0x3fb, 0x7fb, 0x43]) {
    host.ports.write8(port, 0);
    expect(host.ports.read8(port)).toBe(0xff);
    const steps = [
      { type: "write", port, value: 0 },
      { type: "read", port },
    ];
    expect(host.batch(steps)).toEqual([0xff]);
  }
  expect(host.ports.read16(0x3f7)).toBe(0xffff);
  expect(pc.log).toEqual([]);
  expect(host.reserved).toEqual([
    { kind: "io", start: 0x3f8, size: 8 },
    { kind: "irq", start: 4, size: 1 },
  ]);
  expect(() => host.memory.write(0x6fff, Uint8Array.of(1, 2))).toThrow("the bridge itself runs");
  expect(() => host.memory.read(0xfffff, 2)).toThrow("only the first MiB");
  expect(() => host.interrupts.listen(5, () => {})).toThrow("carries no interrupts (IRQ 5)");
});

test("an ordinary file is not taken for a serial device, nor a bad setting for a floppy's", () => {
  const file = scratchFile("notes.txt");
  expect(() => openBridge(file)).toThrow(`${file}: no such file`);
  writeFileSync(file, "keep");
  expect(() => openBridge(file)).toThrow(`${file}: it is not a serial device`);
  expect(() => openBridge(file, { baud: 1234 })).toThrow("one of 115200, 57600");
  expect(() => bridgeFloppy({ com: 5 })).toThrow("1, 2, 3 or 4");
  expect(() => bridgeFloppy({ size: 100 })).toThrow("360, 720, 1200, 1440");
});
