import { IsaPnpRegister } from "@plugbus/pnp-format";
import fc from "fast-check";
import { expect, test } from "vitest";
import { IsaPnpWire, readCardImage } from "../src/index.js";

const NAME_TAG = [0x82, 70, 0, ...Array(70).fill(0x41)];
const DATA = [1, 2, 3, 4, 5, 6, 7, 8, 9, 0x0a, 0x10, 0x10, ...NAME_TAG, 0x79, 0];

/** A card that is not ready for `waits[n]` polls before byte n, and the log of what is done to it. */
function slowCard(waits, hasBatch) {
  const log = [];
  let [register, position, polls] = [0, 0, 0];
  const ports = {
    write8(port, value) {
      log.push(`out ${port} ${value}`);
      if (port === 0x279) register = value;
    },
    read8(port) {
      log.push(`in ${port}`);
      if (register === IsaPnpRegister.status) return Number(polls++ >= (waits[position] ?? 0));
      polls = 0;
      return DATA[position++];
    },
  };
  function batch(steps) {
    const values = [];
    for (const { type, port, value, require } of steps) {
      if (type === "write") ports.write8(port, value);
      else values.push(ports.read8(port));
      if (require && !(values.at(-1) & require)) break;
    }
    return values;
  }
  const clock = { delay: (time) => log.push(`delay ${time}`) };
  const wire = new IsaPnpWire({ ports, clock, batch: hasBatch ? batch : undefined }, 0x213);
  return { image: readCardImage(wire, 1), log };
}

test("a slow card gives the same data in batches, through the same accesses", () => {
  const waits = fc.array(fc.constantFrom(0, 0, 0, 1, 19), { maxLength: DATA.length, size: "max" });
  fc.assert(
    fc.property(waits, (waits) => {
      const batched = slowCard(waits, true);
      expect([...batched.image]).toEqual(DATA);
      expect(batched.log).toEqual(slowCard(waits, false).log);
    }),
    { seed: 1, numRuns: 50 },
  );
});

test("a card that never gets ready reads as blank from there on", () => {
  const waits = [...Array(12).fill(0), 20];
  expect([...slowCard(waits, true).image]).toEqual([...DATA.slice(0, 12), 0xff, 0xff, 0xff]);
});
