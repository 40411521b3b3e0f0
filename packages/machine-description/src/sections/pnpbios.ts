import { converted, described, hexBytes, listOf, mapping, text } from "@plugbus/text-input";
import type { Schema } from "@plugbus/text-input";
import * as z from "zod/mini";
import { checked } from "../checks.js";
import type { DescriptionChecks } from "../checks.js";
import type { PnpBiosDescription } from "../model/firmware.js";
import { contradiction, deviceKeys, deviceSettings } from "./device.js";

export function pnpbiosSchema(checks: DescriptionChecks): Schema<PnpBiosDescription> {
  const keys = mapping({
    hex: described("One raw device node", hexBytes()),
    ...deviceKeys(checks),
  });
  const node = converted(checked(keys, contradiction), (written) => ({
    value: { bytes: written.hex, ...deviceSettings(written) },
  }));
  return converted(
    mapping({ nodes: z.optional(listOf(node)), nvram: z.optional(text()) }),
    ({ nodes = [], nvram }) => ({ value: { nodes, nvram } }),
  );
}
