import type { Resource } from "@plugbus/pnp-format";
import {
  described,
  jsonSchemaOf,
  listOf,
  mapping,
  optionalKey,
  quoted,
  scalar,
  text,
} from "@plugbus/text-input";
import type { Reading, Schema } from "@plugbus/text-input";
import { checked } from "./checks.js";
import type { DescriptionChecks } from "./checks.js";
import type { EisaDescription } from "./model/eisa.js";
import type { AcpiDescription, PnpBiosDescription } from "./model/firmware.js";
import { acpiSchema } from "./sections/acpi.js";
import { eisaSchema } from "./sections/eisa.js";
import { isaSchema } from "./sections/isa.js";
import type { WrittenJumperedCard } from "./sections/isa.js";
import { isapnpSchema } from "./sections/isapnp.js";
import type { WrittenPnpCard } from "./sections/isapnp.js";
import { pnpbiosSchema } from "./sections/pnpbios.js";
import { reservedSchema } from "./sections/resources.js";

/** A description whose values are checked, and whose files are not read yet. */
export interface WrittenDescription {
  readonly name?: string | undefined;
  readonly cmdline?: string | undefined;
  readonly reserved?: Resource[] | undefined;
  readonly isa?: WrittenJumperedCard[] | undefined;
  readonly isapnp?: WrittenPnpCard[] | undefined;
  readonly pnpbios?: PnpBiosDescription | undefined;
  readonly acpi?: AcpiDescription | undefined;
  readonly eisa?: EisaDescription | undefined;
  readonly drivers?: string[] | undefined;
  readonly isapnpConf?: string | undefined;
  readonly pnpIds?: string | undefined;
  readonly eisaIds?: string | undefined;
}

function readVersion(written: string): Reading<1> {
  if (Number(written) === 1) return { value: 1 };
  const hint = Number(written) > 1 ? "; it needs a newer plugbus" : "";
  return { problem: `expected 1, found ${quoted(written)}${hint}` };
}

export function descriptionSchema(checks: DescriptionChecks): Schema<WrittenDescription> {
  return mapping({
    $schema: optionalKey("Where editors find the JSON Schema; plugbus ignores it", text),
    version: described("The version of the format: 1", scalar("version: 1", readVersion, [1])),
    name: optionalKey("A name for the machine", text),
    cmdline: optionalKey("Kernel and module parameters", () => checked(text(), checks.cmdline)),
    reserved: optionalKey("In use by hardware that is not described", reservedSchema),
    isa: optionalKey("Jumpered cards", () => isaSchema(checks)),
    isapnp: optionalKey("ISA Plug and Play cards", () => isapnpSchema(checks)),
    pnpbios: optionalKey("A Plug and Play BIOS and its device nodes", () => pnpbiosSchema(checks)),
    acpi: optionalKey("ACPI firmware and its devices", () => acpiSchema(checks)),
    eisa: optionalKey("An EISA board and its slots", () => eisaSchema(checks)),
    drivers: optionalKey("The sample drivers to load; all by default", () =>
      listOf(checked(text(), checks.driver)),
    ),
    isapnpConf: optionalKey("An isapnp.conf to apply at boot", text),
    pnpIds: optionalKey("A pnp.ids file with more device names", text),
    eisaIds: optionalKey("An eisa.ids file with more card names", text),
  });
}

/** A JSON Schema for editors, made from the schema that checks descriptions. */
export function descriptionJsonSchema(): Record<string, unknown> {
  return { title: "plugbus machine description", ...jsonSchemaOf(descriptionSchema({})) };
}
