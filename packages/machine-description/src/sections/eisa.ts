import { normalizeEisaId } from "@plugbus/pnp-format";
import { converted, flag, integer, listOf, mapping, quoted, scalar } from "@plugbus/text-input";
import type { Schema } from "@plugbus/text-input";
import * as z from "zod/mini";
import type { DescriptionChecks } from "../checks.js";
import type { EisaDescription } from "../model/eisa.js";
import { chipSchema } from "./device.js";

export function eisaSchema(checks: DescriptionChecks): Schema<EisaDescription> {
  const id = scalar("an EISA id such as TCM5920", (written) => {
    const value = normalizeEisaId(written);
    return value
      ? { value }
      : { problem: `expected three letters and four hex digits, found ${quoted(written)}` };
  });
  const slot = converted(
    mapping({
      slot: integer(1, 15),
      id,
      enabled: z.optional(flag()),
      chip: z.optional(chipSchema(checks)),
      irq: z.optional(integer(0, 15)),
    }),
    (written) => ({ value: { ...written, enabled: written.enabled ?? true } }),
  );
  return converted(
    mapping({ mainboard: z.optional(id), slots: z.optional(listOf(slot)) }),
    ({ mainboard, slots = [] }) => ({ value: { mainboard, slots } }),
  );
}
