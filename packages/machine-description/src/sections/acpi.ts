import { converted, mapping } from "@plugbus/text-input";
import type { Schema } from "@plugbus/text-input";
import type { DescriptionChecks } from "../checks.js";
import type { AcpiDescription } from "../model/firmware.js";

export function acpiSchema(_checks: DescriptionChecks): Schema<AcpiDescription> {
  return converted(mapping({}), () => ({ value: { devices: [] } }));
}
