import { decodeText, readYaml } from "@plugbus/text-input";
import type { TextEncoding } from "@plugbus/text-input";
import type { DescriptionChecks } from "./checks.js";
import { labeller } from "./labels.js";
import type { MachineDescription, NamedText } from "./model/machine.js";
import { pnpCardEntry } from "./pnp-card.js";
import { descriptionSchema } from "./schema.js";
import { blaming, namedFile } from "./source.js";
import type { Source } from "./source.js";

export interface ReadOptions {
  /** The name that errors give. */
  readonly file?: string | undefined;
  /** Reads a file that the description names. It gets the path as written, and may throw. */
  readonly readFile?: ((path: string) => Uint8Array) | undefined;
  /** Overrides the guess for files that have no byte-order mark. */
  readonly encoding?: TextEncoding | undefined;
  readonly checks?: DescriptionChecks | undefined;
}

/** Reads a machine description in YAML or JSON, or throws an `InputError` with file, line and key. */
export function readDescription(
  content: string | Uint8Array,
  options: ReadOptions = {},
): MachineDescription {
  const { file = "description", readFile, encoding, checks = {} } = options;
  const text = typeof content === "string" ? content : decodeText(content, encoding);
  const { value: written, problemAt } = readYaml(text, file, descriptionSchema(checks));
  const source: Source = { problemAt, readFile, encoding };
  const label = labeller(written, source);

  const namedText = (key: "isapnpConf" | "pnpIds" | "eisaIds"): NamedText | undefined => {
    const name = written[key];
    if (name === undefined) return undefined;
    return {
      file: name,
      text: decodeText(
        blaming(source, [key], () => namedFile(source, name)),
        encoding,
      ),
    };
  };

  return {
    name: written.name,
    cmdline: written.cmdline ?? "",
    reserved: written.reserved ?? [],
    isa: (written.isa ?? []).map(({ name, ...card }, index) => ({
      label: label(name, card.chip?.name ?? `isa${index}`),
      ...card,
    })),
    isapnp: (written.isapnp ?? []).map((card, index) => pnpCardEntry(card, index, source, label)),
    pnpbios: written.pnpbios,
    acpi: written.acpi,
    eisa: written.eisa,
    drivers: written.drivers,
    isapnpConf: namedText("isapnpConf"),
    pnpIds: namedText("pnpIds"),
    eisaIds: namedText("eisaIds"),
  };
}
