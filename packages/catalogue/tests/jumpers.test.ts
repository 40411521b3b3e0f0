import { descriptorsOfSet } from "@plugbus/pnp-format";
import { offers } from "@plugbus/resource-solver";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  cardModels,
  chipSites,
  choiceFor,
  choicesAt,
  describeChoice,
  findModel,
  jumperChanges,
  jumpersOf,
  jumperValues,
  settingsOf,
} from "../src/index.js";

function card(name, values) {
  const jumpers = jumpersOf(findModel(name));
  const resources = jumpers.flatMap((jumper) =>
    jumper.name in values ? choiceFor(jumper, values[jumper.name]) : jumper.choices[0],
  );
  return { jumpers, resources };
}

const anySetting = fc.constantFrom(...cardModels()).chain((model) => {
  const jumpers = jumpersOf(model);
  const choices = () => fc.tuple(...jumpers.map((jumper) => fc.constantFrom(...jumper.choices)));
  return fc.tuple(fc.constant(jumpers), choices(), choices());
});

test("the resources of any setting lead back to a setting with those resources", () => {
  fc.assert(
    fc.property(anySetting, ([jumpers, choices]) => {
      expect(choicesAt(jumpers, choices.flat()).flat()).toEqual(choices.flat());
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("the dependent sets offer every setting that switches nothing on", () => {
  fc.assert(
    fc.property(anySetting, ([jumpers, now, wanted]) => {
      fc.pre(jumpers.every(({ followsBase }, at) => !followsBase || now[at].length === 0));
      const options = settingsOf(jumpers, now.flat());
      const target = now.flatMap((choice, at) => choice.map((_, range) => wanted[at][range]));
      const fits = (descriptor, at) =>
        target[at]
          ? offers(descriptor, target[at].start)
          : !(descriptor.size ?? (descriptor.lines ?? descriptor.channels).length);
      const sets = options.priorities.map((_, set) => descriptorsOfSet(options, set));
      expect(sets.filter((descriptors) => descriptors.every(fits))).toHaveLength(1);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("ranges that move together are not mixed", () => {
  const { jumpers, resources } = card("gus", { base: 0x240 });
  expect(resources.slice(0, 3).map(({ start }) => start)).toEqual([0x240, 0x340, 0x746]);
  expect(choicesAt(jumpers, resources.with(1, { ...resources[1], start: 0x320 }))).toBeUndefined();
});

test("the boot ROM of an NE2000 goes with its base", () => {
  const { jumpers, resources } = card("ne2000", { base: 0x300, "boot-rom": 0xc8000 });
  const options = settingsOf(jumpers, resources);
  const withRom = options.priorities
    .map((_, set) => descriptorsOfSet(options, set))
    .filter(([, rom]) => rom.size > 0);
  expect(withRom.map(([ports, rom]) => [ports.min, ports.max, rom.min, rom.max])).toEqual([
    [0x300, 0x300, 0xc8000, 0xc8000],
    [0x320, 0x320, 0xcc000, 0xcc000],
    [0x360, 0x360, 0xd4000, 0xd4000],
  ]);
});

test("a change names the jumpers that differ", () => {
  const before = card("sb16", { midi: 0x330, irq: 5 });
  const after = card("sb16", { midi: "off", irq: 9 }).resources;
  const changes = jumperChanges(before.jumpers, before.resources, after);
  expect(
    changes.map(({ jumper, from, to }) => [jumper.title, ...[from, to].map(describeChoice)]),
  ).toEqual([
    ["MIDI port", "0x330", "off"],
    ["IRQ", "5", "2"],
  ]);
  expect(jumperValues(before.jumpers, after)).toEqual({
    base: 0x220,
    midi: "off",
    game: 0x200,
    irq: 2,
    dma: 0,
    dma16: 5,
  });
});

test("each chip gets its own ports, and a window that is off keeps its place", () => {
  const sites = chipSites(findModel("awe32"), card("awe32", { midi: "off" }).resources);
  const ports = ({ resources }) =>
    resources.filter(({ kind }) => kind === "io").map(({ start }) => start);
  expect(sites.map((site) => [site.extra, ports(site)])).toEqual([
    [null, [0x220, 0, 0x388]],
    ["emu8000", [0x620, 0xa20, 0xe20]],
    ["gameport", [0x200]],
  ]);
});
