import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { builtInModels, modelByName, modelForIds } from "../src/index.js";
import { onBench } from "./bench.js";

describe("finding a model", () => {
  it.each([
    [["CTL7002", "PNPb02f"], "gameport"],
    [["@@@1980", "PNP80d6"], "ne2000"],
    [["USR2070", "PNPc10f"], "modem"],
    [["CSC0000", "PNPb007", "PNPb020"], "crystal-fm"],
    [["CTL2011", "PNP0600"], "ata"],
    [["CTL0051"], undefined],
  ])("gives %j the chip %s", (ids, name) => {
    expect(modelForIds(builtInModels(), ids)?.name).toBe(name);
  });

  it.each([
    ["16550", {}, /no chip "16550"; the chips are uart, modem/],
    ["ne2000", { mac: "x" }, /no option "mac"; it takes address/],
    ["dio", { constructor: "x" }, /no option "constructor"; it takes none/],
    ["uart", { connected: "maybe" }, /must be true or false, not "maybe"/],
  ])("says what is wrong with %s %j", (name, options, message) => {
    expect(() => modelByName(builtInModels(), name, options)).toThrow(message);
  });
});

describe.each(builtInModels())("$name under arbitrary accesses", ({ name, windows }) => {
  const steps = fc.array(fc.tuple(fc.nat(4), fc.nat(windows.length), fc.nat(31), fc.nat(0xffff)), {
    maxLength: 300,
    size: "max",
  });

  function play({ chip, clock, pin }, script) {
    return script.map(([kind, window, offset, value]) => {
      if (kind === 0) return [chip.read8(window, offset), pin.level];
      if (kind === 1) clock.delay(value);
      else if (kind === 2) chip.write16?.(window, offset, value);
      else chip.write8(window, offset, value & 0xff);
      return [0, pin.level];
    });
  }

  it("reads bytes, and carries on alike from a state that went through JSON", () => {
    fc.assert(
      fc.property(steps, steps, (before, after) => {
        const [original, copy] = [onBench(name), onBench(name)];
        play(original, before);
        copy.clock.delay(original.clock.now());
        copy.chip.restore(JSON.parse(JSON.stringify(original.chip.save())));
        const seen = play(original, after);
        expect(play(copy, after)).toEqual(seen);
        expect(seen.filter(([value]) => value !== (value & 0xff))).toEqual([]);
        original.chip.reset();
        expect(original.chip.save()).toEqual(onBench(name).chip.save());
      }),
      { seed: 1, numRuns: 25 },
    );
  });
});
