import { BOARD_NAMES, type BoardName, type CardModel } from "@plugbus/catalogue";
import type { Resource } from "@plugbus/pnp-format";
import { jsonSchemaOf, listOf, mapping, optionalKey, text, word } from "@plugbus/text-input";
import type { Schema } from "@plugbus/text-input";
import * as z from "zod/mini";
import { checked } from "./checks.js";
import type { Context } from "./checks.js";
import type { EisaDescription } from "./model/eisa.js";
import type { AcpiDescription, PnpBiosDescription } from "./model/firmware.js";
import { acpiSchema } from "./sections/acpi.js";
import { onboardSchema, pciSchema } from "./sections/board.js";
import type { WrittenBoardDevice, WrittenPciCard } from "./sections/board.js";
import { eisaSchema } from "./sections/eisa.js";
import { isaSchema } from "./sections/isa.js";
import type { WrittenJumperedCard } from "./sections/isa.js";
import { isapnpSchema } from "./sections/isapnp.js";
import type { WrittenPnpCard } from "./sections/isapnp.js";
import { modelSchema } from "./sections/models.js";
import { pnpbiosSchema } from "./sections/pnpbios.js";
import { reservedSchema } from "./sections/resources.js";
import { versionKey } from "./sections/version.js";

/** A description whose values are checked, and whose files are not read yet. */
export interface WrittenDescription {
  readonly name?: string | undefined;
  readonly cmdline?: string | undefined;
  readonly reserved?: Resource[] | undefined;
  readonly board?: BoardName | undefined;
  readonly onboard?: Record<string, WrittenBoardDevice> | undefined;
  readonly models?: (string | CardModel)[] | undefined;
  readonly pci?: WrittenPciCard[] | undefined;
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

export function descriptionSchema(context: Context): Schema<WrittenDescription> {
  return mapping({
    $schema: optionalKey("Where editors find the JSON Schema; plugbus ignores it", text),
    version: versionKey(),
    name: optionalKey("A name for the machine", text),
    cmdline: optionalKey("Kernel and module parameters", () => checked(text(), context.cmdline)),
    reserved: optionalKey("In use by hardware that is not described", () =>
      reservedSchema(context),
    ),
    board: optionalKey("The kind of PC; at by default", () => word(BOARD_NAMES)),
    onboard: optionalKey("Changes to the devices that the board usually has", () =>
      onboardSchema(context),
    ),
    models: optionalKey("Card models of your own: files of them, or the models themselves", () =>
      listOf(z.union([text(), modelSchema(context)])),
    ),
    pci: optionalKey("PCI cards that take an IRQ", pciSchema),
    isa: optionalKey("Jumpered cards", () => isaSchema(context)),
    isapnp: optionalKey("ISA Plug and Play cards", () => isapnpSchema(context)),
    pnpbios: optionalKey("A Plug and Play BIOS and its device nodes", () => pnpbiosSchema(context)),
    acpi: optionalKey("ACPI firmware and its devices", () => acpiSchema(context)),
    eisa: optionalKey("An EISA board and its slots", () => eisaSchema(context)),
    drivers: optionalKey("The sample drivers to load; all by default", () =>
      listOf(checked(text(), context.driver)),
    ),
    isapnpConf: optionalKey("An isapnp.conf to apply at boot", text),
    pnpIds: optionalKey("A pnp.ids file with more device names", text),
    eisaIds: optionalKey("An eisa.ids file with more card names", text),
  });
}

/** A JSON Schema for editors, made from the schema that checks descriptions. */
export function descriptionJsonSchema(): Record<string, unknown> {
  return {
    title: "plugbus machine description",
    ...jsonSchemaOf(descriptionSchema({ warn: () => undefined })),
  };
}
