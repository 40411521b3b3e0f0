import type { Descriptor, DeviceOptions, Resource } from "@plugbus/pnp-format";
import { fixedDescriptor, slotHas } from "@plugbus/resource-solver";

/** A card that is in no catalogue, and whose description lists no other settings. */
export interface UnknownCard {
  readonly label: string;
  readonly chip: string | undefined;
  readonly resources: readonly Resource[];
  readonly decode: 10 | 16;
}

/** The lines and channels of a slot, without the floppy controller's. */
const LINES = [3, 4, 5, 7, 9, 10, 11, 12, 14, 15];
const CHANNELS = { byte: [1, 3], byteInLongSlot: [0, 1, 3], word: [5, 6, 7] };

const SERIAL = [0x3f8, 0x2f8, 0x3e8, 0x2e8];
const PRINTER = [0x378, 0x278, 0x3bc];
const MIDI = [0x330, 0x300];
const SOUND_BLASTER = [0x220, 0x240, 0x260, 0x280];
/** Software looks for a joystick, an FM chip, a disk or a display at one address only. */
const FIXED = [
  0x200, 0x201, 0x388, 0x1f0, 0x170, 0x3f0, 0x3f2, 0x3f6, 0x3f7, 0x376, 0x3b0, 0x3c0, 0x3d0,
];
/** Clear of the joystick, a sound card at 0x220 and the display. */
const USUAL = {
  io: { min: 0x240, end: 0x3b0, step: 0x10 },
  mem: { min: 0xc8000, end: 0xf0000, step: 0x4000 },
};

/** The only addresses that software knows for a range, if it is of such a kind. */
function standardStarts(
  { label, chip, resources }: UnknownCard,
  { start, size }: Resource,
): number[] | undefined {
  const ports = resources.filter(({ kind }) => kind === "io");
  if (SERIAL.includes(start) && (chip === "uart" || /^(com\d|serial|modem)/i.test(label)))
    return SERIAL;
  if (PRINTER.includes(start) && size <= 8) return size > 4 ? PRINTER.slice(0, 2) : PRINTER;
  if (MIDI.includes(start) && size === 2) return MIDI;
  if (SOUND_BLASTER.includes(start) && start === ports[0]?.start && /^sb/.test(chip ?? ""))
    return SOUND_BLASTER;
  return FIXED.includes(start) && size <= 0x20 && (start !== 0x200 || size <= 8)
    ? [start]
    : undefined;
}

/** The places of ranges that one set of switches moves together: where they are, and others. */
function placesOf(ranges: readonly Resource[], decode: 10 | 16): Descriptor[][] {
  const [first] = ranges;
  if (!first) return [[]];
  const { min, end, step } = USUAL[first.kind === "io" ? "io" : "mem"];
  const align = Math.ceil(first.size / step) * step;
  const shifts = [0];
  for (let start = min; start + first.size <= end; start += align) shifts.push(start - first.start);
  // A range below 0x400 stays there, and one above it keeps its distance as an extension of the first.
  const staysClear =
    (shift: number) =>
    ({ kind, start, size }: Resource): boolean =>
      kind === "io" && start >= 0x400 ? true : start + shift >= min && start + shift + size <= end;
  return [...new Set(shifts)]
    .filter((shift) => shift === 0 || ranges.every(staysClear(shift)))
    .map((shift) =>
      ranges.map((range) => fixedDescriptor({ ...range, start: range.start + shift }, decode)),
    );
}

/**
 * Where the jumpers of such a card are likely to reach, as dependent sets in the order of its
 * resources. Its ranges move together, apart from those that have standard addresses.
 */
export function guessedSettings(card: UnknownCard): DeviceOptions {
  const { resources, decode } = card;
  const isLong = resources.some((resource) => !slotHas("8-bit", resource));
  /** Resources that move together, and for each of their places a descriptor for each. */
  const groups: [readonly Resource[], Descriptor[][]][] = [];
  const linked = { io: [] as Resource[], mem: [] as Resource[] };
  for (const resource of resources) {
    const { kind, start } = resource;
    const standard = kind === "io" ? standardStarts(card, resource) : undefined;
    if (standard) {
      groups.push([
        [resource],
        standard.map((other) => [fixedDescriptor({ ...resource, start: other }, decode)]),
      ]);
    } else if (kind === "irq") {
      groups.push([[resource], [[{ kind, lines: [...new Set([start, ...LINES])], flags: 1 }]]]);
    } else if (kind === "dma") {
      const usual = start > 3 ? CHANNELS.word : isLong ? CHANNELS.byteInLongSlot : CHANNELS.byte;
      groups.push([[resource], [[{ kind, channels: [...new Set([start, ...usual])], flags: 0 }]]]);
    } else {
      linked[kind].push(resource);
    }
  }
  groups.push([linked.io, placesOf(linked.io, decode)], [linked.mem, placesOf(linked.mem, decode)]);

  let sets = [new Map<Resource, Descriptor | undefined>()];
  for (const [members, places] of groups) {
    // A card with very many ranges keeps the later ones where they are.
    const tried = sets.length * places.length > 1024 ? [[]] : places;
    sets = sets.flatMap((set) =>
      tried.map(
        (place: Descriptor[]) =>
          new Map([...set, ...members.map((member, at) => [member, place[at]] as const)]),
      ),
    );
  }
  return {
    entries: sets.flatMap((chosen, set) =>
      resources.map((resource) => ({
        descriptor: chosen.get(resource) ?? fixedDescriptor(resource, decode),
        set,
      })),
    ),
    priorities: sets.map(() => 1),
  };
}
