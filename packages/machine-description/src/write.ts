import { imageToYaml, resourcesToYaml } from "@plugbus/card-image";
import type { FirmwareDevice } from "@plugbus/card-image";
import { printable } from "@plugbus/pnp-format";
import type { CodePage } from "@plugbus/text-input";

/** The hardware that was found in a PC, by a scan or in a listing. */
export interface FoundMachine {
  /** `rom` is what the card serves: its identifier and tags. Notes become comments. */
  readonly cards: readonly {
    readonly rom: Uint8Array;
    readonly notes?: readonly string[] | undefined;
  }[];
  readonly firmware?: readonly FirmwareDevice[] | undefined;
  /** Comments for the top of the file. */
  readonly notes?: readonly string[] | undefined;
}

const UNSEEN = [
  "Jumpered cards cannot be discovered. Add them under isa, and what other hardware",
  "uses (PCI cards, ports that the firmware does not report) under reserved.",
];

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

/** A description in YAML that stands alone: each card is written out in it. */
export function writeDescription(
  { cards, firmware = [], notes = [] }: FoundMachine,
  options: { readonly encoding?: CodePage | undefined } = {},
): string {
  const cardItems = cards.flatMap(({ rom, notes: own }) => {
    const yaml = imageToYaml({ bytes: rom, headerLength: 0, swapped: false }, options);
    return listItem(own, ["card:", ...indented(linesOf(yaml))]);
  });
  const lines = [
    ...comments([...notes, ...UNSEEN]),
    "version: 1",
    ...(firmware.length > 0
      ? ["", "pnpbios:", ...indented(["nodes:", ...firmware.flatMap(nodeItem)])]
      : []),
    ...(cards.length > 0 ? ["", "isapnp:", ...cardItems] : []),
  ];
  return `${lines.join("\n")}\n`;
}
