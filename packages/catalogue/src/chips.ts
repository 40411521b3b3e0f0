import type { Resource } from "@plugbus/pnp-format";
import { choicesAt, jumpersOf } from "./jumpers.js";
import type { CardModel } from "./model.js";

/** The resources of one chip on a card. Ports that are switched off keep their place, with size 0. */
export interface ChipSite {
  /** The chip model of an extra chip, such as a game port; null for the card's main chip. */
  readonly extra: string | null;
  readonly resources: readonly Resource[];
}

/** Shares out a card's resources among its chips, with the main chip first. */
export function chipSites(
  model: CardModel | undefined,
  resources: readonly Resource[],
): ChipSite[] {
  const jumpers = model ? jumpersOf(model) : [];
  const choices = choicesAt(jumpers, resources);
  if (!model || !choices) return [{ extra: null, resources }];
  const sites = new Map<string | null, Resource[]>([[null, []]]);
  jumpers.forEach(({ name, kind }, at) => {
    const { linked = {}, ...own } = model.jumpers[name] ?? {};
    [own, ...Object.values(linked)].forEach(({ chip = null }, range) => {
      const resource = choices[at]?.[range];
      if (!resource && (chip !== null || kind !== "io")) return;
      sites.set(chip, [...(sites.get(chip) ?? []), resource ?? { kind, start: 0, size: 0 }]);
    });
  });
  return [...sites].map(([extra, own]) => ({ extra, resources: own }));
}
