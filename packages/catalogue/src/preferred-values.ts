import { overlaps, type Resource } from "@plugbus/pnp-format";
import { pinOf, slotHas, type Pin } from "@plugbus/resource-solver";
import { choicesAt, type Choice, type Jumper } from "./jumpers.js";

/** The lines of the short connector, with those of the serial ports last. */
const SHORT_LINES = [5, 7, 9, 3, 4];

/**
 * The ports where programs look for disks, the joystick, ISA PnP's read port, a Sound Blaster,
 * printers, serial ports, MIDI, FM and the display, whether or not the description lists them.
 */
const CUSTOMARY_PORTS = (
  [
    [0x170, 0x177],
    [0x1f0, 0x233],
    [0x278, 0x27f],
    [0x2e8, 0x2ef],
    [0x2f8, 0x2ff],
    [0x330, 0x331],
    [0x370, 0x37f],
    [0x388, 0x38b],
    [0x3b0, 0x3ff],
  ] as const
).map(([start, last]): Resource => ({ kind: "io", start, size: last - start + 1 }));

/** An address switch may have hundreds of positions, and one of the first few is nearly always free. */
const MOST_SPARE_CHOICES = 16;

export function coversCustomaryPorts(choice: Choice): boolean {
  return choice.some((range) => CUSTOMARY_PORTS.some((ports) => overlaps(range, ports)));
}

/**
 * Where a card that has to move should go, the best first: to its factory settings, and then to
 * ports that no other kind of device is expected at. A card of
 * unknown make that uses only the short connector may have no other, so it keeps to those lines.
 */
export function preferredValues({
  jumpers,
  resources,
}: {
  readonly jumpers?: readonly Jumper[] | undefined;
  readonly resources: readonly Resource[];
}): Pin[] {
  if (jumpers) {
    const now = choicesAt(jumpers, resources) ?? [];
    const pinAt = (wanted: readonly (Choice | undefined)[]): Pin =>
      pinOf(
        now.flatMap((ranges, at) =>
          ranges.map((range, k) => wanted[at]?.[k] ?? { ...range, size: 0 }),
        ),
      );
    const spare = jumpers.map(({ choices }) =>
      choices.some(coversCustomaryPorts)
        ? choices.filter((choice) => choice.length > 0 && !coversCustomaryPorts(choice))
        : [],
    );
    const length = Math.min(Math.max(...spare.map(({ length }) => length)), MOST_SPARE_CHOICES);
    return [
      pinAt(jumpers.map(({ choices, factory = -1 }) => choices[factory])),
      ...Array.from({ length }, (_, rank) => pinAt(spare.map((choices) => choices[rank]))),
    ];
  }
  if (!resources.every((resource) => slotHas("8-bit", resource))) return [];
  const lines = resources.filter(({ kind }) => kind === "irq");
  return SHORT_LINES.map((line) => ({ irq: lines.map(() => line) }));
}
