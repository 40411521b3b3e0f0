import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { openPortDevice } from "../src/index.js";
import { scratchFile } from "./support.js";

function standIn() {
  const file = scratchFile("ports");
  writeFileSync(file, Buffer.alloc(0x10000, 0xff).fill(0x5a, 0x220, 0x221));
  return file;
}

test("a port is the byte at its offset", () => {
  const file = standIn();
  using host = openPortDevice(file);
  host.ports.write8(0x1_0279, 0x103);
  expect([host.ports.read8(0x220), readFileSync(file)[0x279]]).toEqual([0x5a, 0x03]);
});

test.each([
  [(host) => host.ports.read16(0x1f0), "cannot do a 16-bit access to port 0x1f0"],
  [(host) => host.ports.write32(0x300, 0), "cannot do a 32-bit access to port 0x300"],
  [(host) => host.memory.read(0x10000, 1), "cannot reach memory"],
  [(host) => host.interrupts.listen(5, () => {}), "the port device carries no interrupts"],
])("what it lacks is refused, and it works afterwards (%#)", (use, message) => {
  using host = openPortDevice(standIn());
  expect(() => use(host)).toThrow(
    expect.objectContaining({ code: "EOPNOTSUPP", message: expect.stringContaining(message) }),
  );
  expect(host.ports.read8(0x220)).toBe(0x5a);
});

test("another kind of file is refused, and a short read is an error and no byte", () => {
  const file = standIn();
  using host = openPortDevice(file);
  truncateSync(file, 0x100);
  expect(() => host.ports.read8(0x220)).toThrow("port 0x220 cannot be reached");
  expect(() => openPortDevice(file)).toThrow("neither Linux's port device");
});

test("the clock runs timers in order, and idling ends at the first", () => {
  using host = openPortDevice(standIn());
  const { clock } = host;
  const seen = [];
  const note = (name) => () => seen.push(`${name} ${clock.now()}`);
  clock.schedule(300, note("c"));
  clock.schedule(100, note("a"));
  clock.schedule(100, note("b"));
  clock.schedule(200, note("cancelled"))[Symbol.dispose]();
  clock.idle(1000);
  expect(seen).toEqual(["a 100", "b 100"]);
  clock.delay(400);
  expect([seen.at(-1), clock.now()]).toEqual(["c 300", 500]);
  expect(() => clock.delay(NaN)).toThrow("cannot wait");
});
