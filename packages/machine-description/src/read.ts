import { boardNamed } from "@plugbus/catalogue";
import { decodeText, printable, readYaml } from "@plugbus/text-input";
import type { TextEncoding } from "@plugbus/text-input";
import type { DescriptionChecks } from "./checks.js";
import type { Fitting } from "./fitting/fitting.js";
import { jumperedEntries } from "./fitting/jumpered-entries.js";
import { ownModels } from "./fitting/models.js";
import { labeller } from "./labels.js";
import type { MachineDescription, NamedText } from "./model/machine.js";
import { pnpCardEntry } from "./pnp-card.js";
import { descriptionSchema } from "./schema.js";
import { blaming, namedFile, refuse } from "./source.js";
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
  const warnings = new Set<string>();
  const context = {
    ...checks,
    warn: (message: string) => warnings.add(printable(`${file}: ${message}`)),
  };
  const { value: written, problemAt } = readYaml(text, file, descriptionSchema(context));
  const source: Source = { problemAt, readFile, encoding, warnings };
  const board = boardNamed(written.board ?? "at");
  if (written.eisa && board.name === "xt") refuse(source, ["eisa"], "an XT has no EISA slots");
  const machine: Fitting = {
    source,
    context,
    board,
    ownModels: ownModels(written.models ?? [], source, context),
    label: labeller(written, board, source),
  };
  const isa = jumperedEntries(written, machine);
  const isapnp = (written.isapnp ?? []).map((card, index) => pnpCardEntry(card, index, machine));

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
    ...(written.board && { board: written.board }),
    isa,
    isapnp,
    pnpbios: written.pnpbios,
    acpi: written.acpi,
    eisa: written.eisa,
    drivers: written.drivers,
    isapnpConf: namedText("isapnpConf"),
    pnpIds: namedText("pnpIds"),
    eisaIds: namedText("eisaIds"),
    ...(warnings.size > 0 && { warnings: [...warnings] }),
  };
}
