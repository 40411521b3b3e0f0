import {
  concatBytes,
  encodeIdentifier,
  encodeTags,
  identifierChecksum,
  type Tag,
} from "@plugbus/pnp-format";
import fc from "fast-check";

type Arbitrary<Value> = fc.Arbitrary<Value>;

const range = (min: number, max: number): Arbitrary<number> => fc.integer({ min, max });
const some = <Item>(
  item: Arbitrary<Item>,
  minLength: number,
  maxLength: number,
): Arbitrary<Item[]> => fc.array(item, { minLength, maxLength });

const MIDI_IDS = ["ADS7181", "AZT0002"];
/** Ids that Linux has quirks for. No driver that is built into the guest takes any id here. */
const QUIRKY_IDS = ["CTL0021", "CTL0031", "CTL0045", "@X@0001", "ADS7151", ...MIDI_IDS];

const plainId = fc
  .tuple(fc.constantFrom("TST", "ZZA", "@@@", "QRS"), range(0, 0xffff))
  .map(([vendor, product]) => vendor + product.toString(16).padStart(4, "0"));
const deviceId = fc.oneof(
  { arbitrary: plainId, weight: 3 },
  { arbitrary: fc.constantFrom(...QUIRKY_IDS), weight: 1 },
);

const name = some(fc.constantFrom(..."Ab 1-&é".split("")), 1, 60).map((characters): Tag => ({
  type: "name",
  text: characters.join(""),
}));

// The ranges are narrow, so that devices compete, and as untidy as those of real cards.
const ports = fc.oneof(
  fc
    .record({
      flags: range(0, 1),
      min: fc.oneof(
        range(0x40, 0x7f).map((step) => step * 8),
        range(0x100, 0xa80),
      ),
      steps: range(0, 6),
      align: fc.constantFrom(0, 1, 4, 8, 16, 32, 48),
      size: fc.constantFrom(0, 1, 2, 4, 8, 16, 32),
    })
    .map(({ steps, ...rest }): Tag => ({
      type: "io",
      ...rest,
      max: rest.min + steps * (rest.align || 8),
    })),
  fc
    .record({ start: range(0x20, 0x3f).map((step) => step * 16), size: range(1, 16) })
    .map((fields): Tag => ({ type: "fixed-io", ...fields })),
);

const interrupt = fc
  .tuple(fc.subarray([2, 3, 4, 5, 7, 9, 10, 11, 12, 13, 14, 15]), fc.option(range(0, 15)))
  .map(([lines, flags]): Tag => ({ type: "irq", lines, ...(flags !== null && { flags }) }));

const channel = fc
  .record({ channels: fc.subarray([0, 1, 2, 3, 4, 5, 6, 7]), flags: range(0, 0x7f) })
  .map((fields): Tag => ({ type: "dma", ...fields }));

function memory(type: "memory24" | "memory32", base: number): Arbitrary<Tag> {
  return fc
    .record({
      flags: range(0, 0x7f),
      first: range(0, 5),
      steps: range(0, 4),
      align: fc.constantFrom(0, 0x2000, 0x4000, 0x8000),
      size: fc.constantFrom(0, 0x800, 0x4000, 0x8000),
    })
    .map(({ first, steps, ...rest }): Tag => {
      const min = base + first * 0x4000;
      return { type, ...rest, min, max: min + steps * rest.align };
    });
}

/** Half of what a device has registers for, so that a set and the common part fit together. */
function needs(memoryRange: Arbitrary<Tag>): Arbitrary<Tag[]> {
  return fc
    .tuple(
      some(ports, 0, 3),
      some(interrupt, 0, 1),
      some(channel, 0, 1),
      fc.option(memoryRange, { freq: 2 }),
    )
    .map((tags) => tags.flat().filter((tag) => tag !== null))
    .chain((tags) => fc.shuffledSubarray(tags, { minLength: tags.length }));
}

// The specification lets a device have one kind of memory tag only.
const logicalDevice = fc
  .constantFrom(memory("memory24", 0xc4000), memory("memory32", 0x20000000))
  .chain((memoryRange) =>
    fc.record({
      id: deviceId,
      compatible: some(plainId, 0, 2),
      names: some(name, 0, 1),
      common: needs(memoryRange),
      commonFirst: fc.boolean(),
      sets: some(fc.tuple(fc.option(range(0, 2)), needs(memoryRange)), 0, 3),
    }),
  )
  // Linux's quirk for the wavetable takes the first entry of each set for a port, whatever it is.
  .filter(({ id, sets }) => id !== "CTL0021" || sets.every(([, [first]]) => first?.type === "io"))
  // Its quirk for MIDI ports stops at a set that is empty.
  .filter(({ id, sets }) => !MIDI_IDS.includes(id) || sets.every(([, tags]) => tags.length > 0))
  .map(({ id, compatible, names, common, commonFirst, sets }): Tag[] => {
    const dependent = sets.flatMap(([priority, tags]): Tag[] => [
      { type: "start-dependent", ...(priority !== null && { priority }) },
      ...tags,
    ]);
    if (sets.length > 0) dependent.push({ type: "end-dependent" });
    return [
      { type: "logical-device", id, flags: 0 },
      ...names,
      ...compatible.map((each): Tag => ({ type: "compatible-id", id: each })),
      ...(commonFirst ? [...common, ...dependent] : [...dependent, ...common]),
    ];
  });

const card = fc
  .record({ id: plainId, serial: range(1, 0x7fffffff), name, devices: some(logicalDevice, 1, 4) })
  // Linux takes an identifier whose checksum is rightly 0 for no card at all.
  .filter(({ id, serial }) => identifierChecksum(encodeIdentifier(id, serial)) !== 0)
  .map(({ id, serial, name, devices }) =>
    concatBytes([
      encodeIdentifier(id, serial),
      encodeTags([{ type: "version", pnp: 0x10, vendor: 0 }, name, ...devices.flat()]),
    ]),
  );

/** The ROMs of one to five well-formed cards. The same seed gives the same cards. */
export function generateCards(seed: number): Uint8Array[] {
  return fc.sample(fc.noBias(some(card, 1, 5)), { seed, numRuns: 1 }).flat();
}
