import { imageToYaml, resourcesToYaml } from "@plugbus/card-image";
import type { FirmwareDevice } from "@plugbus/card-image";
import { formatRange, printable } from "@plugbus/pnp-format";
import type { Resource } from "@plugbus/pnp-format";
import type { CodePage } from "@plugbus/text-input";
import type { EisaDescription } from "./model/eisa.js";
import { resourceKinds } from "./sections/resources.js";

/** The hardware that was found in a PC, by a scan or in a listing. */
export interface FoundMachine {
  /** `rom` is what the card serves: its identifier and tags. Notes become comments. */
  readonly cards: readonly {
    readonly rom: Uint8Array;
    readonly notes?: readonly string[] | undefined;
  }[];
  readonly firmware?: readonly FirmwareDevice[] | undefined;
  /** Of each slot, only its number, its id and its enable bit are written. */
  readonly eisa?: Pick<EisaDescription, "mainboard" | "slots"> | undefined;
  readonly reserved?: readonly Resource[] | undefined;
  /** Comments for the top of the file. */
  readonly notes?: readonly string[] | undefined;
}

const UNSEEN = [
  "Jumpered cards cannot be discovered. Add them under isa, and what other hardware",
  "uses (PCI cards, ports that the firmware does not report) under reserved.",
];
const EISA_SETTINGS = "Add each card's irq, as the EISA configuration utility shows it.";
const USUAL_SLOT_COUNT = 8;

const linesOf = (yaml: string): string[] => yaml.split("\n").slice(0, -1);
const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
const comments = (notes: readonly string[] = []): string[] =>
  notes.map((note) => `# ${printable(note)}`);

function listItem(
  notes: readonly string[] | undefined,
  [first, ...rest]: readonly string[],
): string[] {
  return indented([...comments(notes), `- ${first ?? ""}`, ...indented(rest)]);
}

function nodeItem({ ids: [id, ...compatible], current, options, notes }: FirmwareDevice): string[] {
  return listItem(notes, [
    `id: ${JSON.stringify(id)}`,
    ...(compatible.length > 0 ? [`compatible: ${JSON.stringify(compatible)}`] : []),
    ...linesOf(resourcesToYaml("current", current) + resourcesToYaml("options", options)),
  ]);
}

function reservedLines(reserved: readonly Resource[]): string[] {
  return resourceKinds.flatMap((kind) => {
    const values = reserved
      .filter((resource) => resource.kind === kind)
      .map(({ start, size }) =>
        kind === "io" || kind === "mem" ? formatRange(start, size) : start,
      );
    return values.length > 0 ? [`${kind}: [${values.join(", ")}]`] : [];
  });
}

function eisaLines({ mainboard, slots }: NonNullable<FoundMachine["eisa"]>): string[] {
  const lastSlot = Math.max(0, ...slots.map(({ slot }) => slot));
  const items = slots.map(
    ({ slot, id, enabled }) =>
      `- { slot: ${slot}, id: ${JSON.stringify(id)}, enabled: ${String(enabled)} }`,
  );
  return [
    ...(mainboard === undefined ? [] : [`mainboard: ${JSON.stringify(mainboard)}`]),
    ...(lastSlot > USUAL_SLOT_COUNT ? [`roots: [{ slotCount: ${lastSlot} }]`] : []),
    ...(items.length > 0 ? [...comments([EISA_SETTINGS]), "slots:", ...indented(items)] : []),
  ];
}

/** A description in YAML that stands alone: each card is written out in it. */
export function writeDescription(
  { cards, firmware = [], eisa, reserved = [], notes = [] }: FoundMachine,
  options: { readonly encoding?: CodePage | undefined } = {},
): string {
  const cardItems = cards.flatMap(({ rom, notes: own }) => {
    const yaml = imageToYaml({ bytes: rom, headerLength: 0, swapped: false }, options);
    return listItem(own, ["card:", ...indented(linesOf(yaml))]);
  });
  const lines = [
    ...comments([...notes, ...UNSEEN]),
    "version: 1",
    ...(reserved.length > 0 ? ["", "reserved:", ...indented(reservedLines(reserved))] : []),
    ...(firmware.length > 0
      ? ["", "pnpbios:", ...indented(["nodes:", ...firmware.flatMap(nodeItem)])]
      : []),
    ...(cards.length > 0 ? ["", "isapnp:", ...cardItems] : []),
    ...(eisa ? ["", "eisa:", ...indented(eisaLines(eisa))] : []),
  ];
  return `${lines.join("\n")}\n`;
}
