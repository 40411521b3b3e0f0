import { findModel, isPnpModel } from "@plugbus/catalogue";
import { hexBytes, parseHexBytes } from "@plugbus/pnp-format";
import { corpusPath, corpusText } from "@plugbus/test-corpus";
import { existsSync, readFileSync } from "node:fs";
import { addCard } from "../src/editing/edits.js";
import { imageOfYaml } from "../src/project/card-images.js";
import { describe, projectOf } from "../src/project/project.js";

const machine = (name) =>
  projectOf(readFileSync(new URL(`machines/${name}.yaml`, import.meta.url), "utf8"));

// Machines with no board and no models, as the first release had them and saved work still does.
export const tower = machine("486");
export const pc104 = machine("pc104");

const cardOf =
  (id, resources, compatible = "") =>
  (serial) =>
    imageOfYaml(
      `{ id: ${id}, serial: ${serial}, name: Serial port, devices: { id: ${id}, compatible: [${compatible}], resources: [${resources}] } }`,
    ).bytes;

/** Invented cards, each awkward in one way. */
export const awkward = {
  // A few of these, and the IRQs run out.
  fax: cardOf(
    "PLB0336",
    `sets: [{ priority: preferred, io: 0x2f8-0x2ff, irq: 3 },
       { io: 0x3e8-0x3ef, irq: [3, 4, 5, 7] }, { io: 0x2e8-0x2ef, irq: [3, 4, 5, 7] }]`,
    "PNPC100",
  ),
  // It is found last, when first fit has given IRQ 5 away.
  scsi: cardOf("PBS0530", "io: { min: 0x140, max: 0x160, align: 0x20, size: 16 }, irq: 5"),
  // First fit misses that an old card at 0x300 answers at 0x700 too.
  grabber: cardOf(
    "PBV0700",
    `io: { min: 0x700, max: 0x760, align: 0x20, size: 16 },
     mem: { min: 0xd0000, max: 0xe0000, align: 0x8000, size: 0x8000 }`,
  ),
  // One bit of its third port range has flipped.
  damaged: () =>
    parseHexBytes(`41 82 05 50 00 06 00 00 cf 0a 10 00 82 0b 00 53 65 72 69 61 6c 20 70 6f
      72 74 15 41 82 05 50 00 1c 41 d0 05 01 30 47 01 f8 03 f8 03 01 08 22 38
      0a 30 47 01 f8 02 f8 02 01 08 22 38 0a 30 47 01 a8 03 e8 03 01 08 22 38
      0a 30 47 01 e8 02 e8 02 01 08 22 38 0a 38 79 db`),
};

/** Adds models of the catalogue, and awkward cards. */
export function withCards(project, ...names) {
  return names.reduce((now, name) => {
    const bytes = awkward[name]?.(0x300 + describe(now).isapnp.length);
    if (bytes) return addCard(now, "isapnp", { name, hex: hexBytes(bytes) });
    return addCard(now, isPnpModel(findModel(name)) ? "isapnp" : "isa", { model: name });
  }, project);
}

/** What users of the first release stored. It lies beside the corpus. */
export const hasStored = existsSync(corpusPath("../compat/stored"));
export const stored = (name) => corpusText("../compat/stored", name);

export function cardYaml(id, name = "Test card") {
  return `id: ${id}
name: ${JSON.stringify(name)}
devices:
  - id: ${id}
    resources:
      - io: { min: 0x100, max: 0x180, align: 8, size: 8 }
`;
}

export const dump = (id, name) => imageOfYaml(cardYaml(id, name)).bytes;
export const file = (name, content) => ({ name, bytes: new Uint8Array(Buffer.from(content)) });
