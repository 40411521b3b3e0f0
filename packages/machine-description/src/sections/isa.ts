import { converted, flag, listOf, mapping, optionalKey, word } from "@plugbus/text-input";
import type { Schema } from "@plugbus/text-input";
import { atMost, checked } from "../checks.js";
import type { DescriptionChecks } from "../checks.js";
import { descriptionLimits } from "../limits.js";
import type { JumperedCardEntry } from "../model/cards.js";
import { cardKeys, contradiction, deviceKeys, deviceSettings } from "./device.js";
import { jumperSettings, settingSchema } from "./jumper-settings.js";
import { allResources, resourceKeys } from "./resources.js";

export type WrittenJumperedCard = Omit<JumperedCardEntry, "label"> & {
  readonly name: string | undefined;
};

export function isaSchema(checks: DescriptionChecks): Schema<WrittenJumperedCard[]> {
  const keys = mapping({
    ...cardKeys(),
    ...deviceKeys(checks),
    ...resourceKeys(),
    decode: optionalKey("How many address lines the card looks at; 10 by default", () =>
      word(["10", "16"]),
    ),
    shareIrq: optionalKey("The card can share its IRQ with others that say so", flag),
    settings: optionalKey("Other places that the jumpers allow", () => listOf(settingSchema())),
  });
  const card = converted(checked(keys, contradiction), (written) => {
    const resources = allResources(written);
    const { jumperedResources: limit } = descriptionLimits;
    if (resources.length > limit) {
      return { problem: `${resources.length} resources are more than the limit of ${limit}` };
    }
    const decode: 10 | 16 = written.decode === "16" ? 16 : 10;
    const jumpers = jumperSettings(written.settings ?? [], resources, decode);
    if ("problem" in jumpers) return jumpers;
    const { name, plugged = true, shareIrq = false } = written;
    return {
      value: {
        name,
        plugged,
        shareIrq,
        resources,
        decode,
        ...deviceSettings(written),
        ...jumpers.value,
      },
    };
  });
  return atMost(descriptionLimits.cards, "cards", listOf(card));
}
