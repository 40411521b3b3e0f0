import {
  cardSchema,
  fileBytesOf,
  imageToYaml,
  loadImage,
  type CardImage,
} from "@plugbus/card-image";
import { hexBytes as hexText } from "@plugbus/pnp-format";
import { hexBytes, integer, listOf, readYaml, text } from "@plugbus/text-input";
import * as z from "zod/mini";
import { editYaml, parseYaml } from "../editing/yaml-editor.js";
import { freeName } from "../words.js";
import { baseName, describe, DESCRIPTION_FILE, fileOf, type Project } from "./project.js";

export interface CardSource {
  /** The whole EEPROM, where a description holds only what the card serves. */
  readonly image: CardImage;
  /** The key that gives it. */
  readonly key: "rom" | "card" | "hex" | "model";
  readonly file?: string;
  /** What the file leaves in doubt about the card. */
  readonly notes?: readonly string[] | undefined;
}

/** One for each entry of `isapnp`, in a project that reads without problems. */
export function cardSources(project: Project): CardSource[] {
  const entry = z.object({
    rom: z.optional(text()),
    board: z.optional(integer(1, 255)),
    card: z.optional(cardSchema()),
    hex: z.optional(hexBytes()),
  });
  const schema = z.object({ isapnp: z.optional(listOf(entry)) });
  const { isapnp = [] } = readYaml(project.text, DESCRIPTION_FILE, schema).value;
  return isapnp.map(({ rom = "", board, card, hex }, index): CardSource => {
    const { model, rom: bytes } = describe(project).isapnp[index] ?? {};
    if (model && bytes) return { image: { bytes, headerLength: 0, swapped: false }, key: "model" };
    if (card) return { image: card, key: "card" };
    const image = loadImage(hex ?? fileOf(project, rom), { file: rom, card: board });
    return hex
      ? { image, key: "hex" }
      : { image, key: "rom", file: baseName(rom), notes: image.notes };
  });
}

export function imageOfYaml(yaml: string): CardImage {
  return readYaml(yaml, "card.yaml", cardSchema()).value;
}

/** Gives a card another EEPROM, in the form in which its entry has it. A dropped file is kept. */
export function withImage(project: Project, index: number, image: CardImage): Project {
  const source = cardSources(project)[index];
  const label = describe(project).isapnp[index]?.label;
  if (!source || label === undefined) return project;
  const files = new Map(project.files);
  const edited = editYaml(project.text, (yaml) => {
    const entry = yaml.entry(["isapnp"], index);
    // Without a name, a card is called after its file or its id, and either may change.
    if (!entry.has("name")) yaml.set(entry, "name", yaml.text(label));
    yaml.delete(entry, "board");
    if (source.key === "model") yaml.rename(entry, "model", "card");
    if (entry.has("card")) yaml.set(entry, "card", parseYaml(imageToYaml(image)).contents);
    else if (source.key === "hex") yaml.set(entry, "hex", hexText(fileBytesOf(image), " "));
    else {
      const file = editedFileName(project, index);
      files.set(file, fileBytesOf(image));
      yaml.set(entry, "rom", yaml.text(file));
    }
  });
  return { text: edited, files };
}

function editedFileName(project: Project, index: number): string {
  const names = cardSources(project).map(({ file }) => file);
  const name = names[index] ?? "";
  const isOwnCopy = /-edited(-\d+)?\.bin$/.test(name) && names.filter((n) => n === name).length < 2;
  if (isOwnCopy) return name;
  return freeName(`${name.replace(/\.\w+$/, "")}-edited.bin`, (other) => project.files.has(other));
}
