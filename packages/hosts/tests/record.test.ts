import { readFileSync, writeFileSync } from "node:fs";
import { readDescription } from "@plugbus/machine-description";
import { createVirtualPc } from "@plugbus/virtual-pc";
import fc from "fast-check";
import { expect, test } from "vitest";
import { recordHost, replayHost } from "../src/index.js";
import { scratchFile } from "./support.js";

const newPc = () =>
  createVirtualPc(
    readDescription("{ version: 1, isa: [{ name: com, chip: uart, io: 0x3f8-0x3ff, irq: 4 }] }"),
  );

/** Sends a byte in loopback, and takes it back in the interrupt handler. */
function echo(host, byte = 0x41) {
  const { ports, clock, memory } = host;
  const seen = [];
  using _ = host.interrupts.listen(4, () => seen.push(ports.read8(0x3f8), clock.now()));
  clock.schedule(500, () => seen.push("timer", clock.now()));
  memory.write(0x500, Uint8Array.of(1, 2));
  ports.write8(0x3fb, 0x03);
  ports.write8(0x3fc, 0x18);
  ports.write8(0x3f9, 0x01);
  ports.write8(0x3f8, byte);
  ports.write8(0x3fc, 0x08);
  clock.delay(5000);
  return [...seen, clock.now(), ...memory.read(0x500, 3)];
}

function recordEcho() {
  const file = scratchFile("echo.jsonl");
  using host = recordHost(newPc().host, file);
  return { file, seen: echo(host) };
}

function replayEcho(file) {
  const host = replayHost(file);
  const seen = echo(host);
  host[Symbol.dispose]();
  return seen;
}

test("a replay gives the same values, interrupts, timers and times as a run without a record", () => {
  const { file, seen } = recordEcho();
  expect(seen).toContain(0x41);
  expect(seen).toEqual(echo(newPc().host));
  expect(replayEcho(file)).toEqual(seen);
});

test("the first access that differs is named with its line, and so is every later one", () => {
  const { file } = recordEcho();
  const host = replayHost(file);
  const message = new RegExp(
    `^${file}:8: the replay departs at access 7: ` +
      `the record has "outb 0x03f8 0x41", but this run did "outb 0x03f8 0x42"$`,
  );
  expect(() => echo(host, 0x42)).toThrow(message);
  expect(() => host.ports.read8(0)).toThrow(message);
  expect(() => host[Symbol.dispose]()).not.toThrow();
});

test("a run that is shorter or longer than its record departs too", () => {
  const { file } = recordEcho();
  expect(() => replayHost(file)[Symbol.dispose]()).toThrow("but this run has ended");
  const host = replayHost(file);
  echo(host);
  expect(() => host.ports.read8(0x80)).toThrow('ends here, but this run did "inb 0x0080"');
});

test("an interrupt that came while the program was idle wakes it in the replay too", async () => {
  const file = scratchFile("idle.jsonl");
  async function receive(host) {
    host.ports.write8(0x3fc, 0x08);
    host.ports.write8(0x3f9, 0x01);
    await new Promise((resolve) => host.interrupts.listen(4, resolve));
    const byte = host.ports.read8(0x3f8);
    host[Symbol.dispose]();
    return byte;
  }
  const pc = newPc();
  setTimeout(() => pc.act("com", "send", ["Z"]));
  expect(await receive(recordHost(pc.host, file))).toBe(0x5a);
  expect(await receive(replayHost(file))).toBe(0x5a);
});

test("version 1 replays, with its errors, also as Windows saves it", () => {
  const file = scratchFile("version-1.jsonl");
  const lines = [
    '{"format":"plugbus-record","version":1,"features":["bios"],"reserved":[],"warnings":[]}',
    '{"call":"listen 5 as 0"}',
    '{"now":7}',
    '{"callback":0,"during":"inb 0x022a"}',
    '{"call":"inb 0x022a","result":170}',
    '{"call":"bios 0xfa030 0x0 [0000]","result":[0,{"hex":"0300"}]}',
    '{"call":"inw 0x01f0","error":{"code":"EOPNOTSUPP","message":"bytes only"}}',
  ];
  writeFileSync(file, `\uFEFF${lines.join("\r\n")}\r\n\r\n`);
  using host = replayHost(file);
  const [times, count] = [[], new Uint8Array(2)];
  host.interrupts.listen(5, () => times.push(host.clock.now()));
  expect([host.ports.read8(0x22a), host.bios.call(0xfa030, [0, count])]).toEqual([170, 0]);
  expect([times, count[0]]).toEqual([[7], 3]);
  expect(() => host.ports.read16(0x1f0)).toThrow(expect.objectContaining({ code: "EOPNOTSUPP" }));
});

test("a file of another kind or version is neither replayed nor written over", () => {
  const file = scratchFile("machine.yaml");
  writeFileSync(file, "version: 1\n");
  expect(() => replayHost(file)).toThrow("is not a record");
  expect(() => recordHost(newPc().host, file)).toThrow("choose another name");
  expect(readFileSync(file, "utf8")).toBe("version: 1\n");
  writeFileSync(file, '{"format":"plugbus-record","version":2}\n');
  expect(() => replayHost(file)).toThrow("has version 2, and this plugbus reads version 1");
});

test("a damaged record replays or is refused by name", () => {
  const { file } = recordEcho();
  const text = readFileSync(file, "utf8");
  const pieces = fc.constantFrom("", "\n", "null", '"', "{}", "-1", "9", "[", "x");
  let refused = 0;
  fc.assert(
    fc.property(fc.nat(text.length), fc.nat(12), pieces, (at, length, piece) => {
      writeFileSync(file, text.slice(0, at) + piece + text.slice(at + length));
      try {
        replayEcho(file);
      } catch (error) {
        expect(String(error)).toContain(`HostError: ${file}`);
        refused++;
      }
    }),
    { seed: 3, numRuns: 300 },
  );
  expect(refused).toBeGreaterThan(200);
});
