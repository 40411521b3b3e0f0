import type { Descriptor, DeviceOptions, Resource, ResourceKind } from "@plugbus/pnp-format";
import { listOf, mapping, optionalKey, text } from "@plugbus/text-input";
import type { Reading, OptionalKey, Schema } from "@plugbus/text-input";
import { descriptionLimits } from "../limits.js";
import { resourceKinds, resourceSchema } from "./resources.js";

/** Under each kind: choices for the card's one resource, or a list of choices for each of several. */
export type WrittenSetting = { readonly name?: string | undefined } & Partial<
  Record<ResourceKind, Resource[][] | undefined>
>;

export interface JumperSettings {
  readonly settings: DeviceOptions;
  readonly settingLabels: readonly (string | undefined)[];
}

export function settingSchema(): Schema<WrittenSetting> {
  const choices = (kind: ResourceKind): OptionalKey<Resource[][]> =>
    optionalKey("One value or a list of choices; left out, it stays as it is", () =>
      listOf(listOf(resourceSchema(kind))),
    );
  return mapping({
    name: optionalKey('How to get there, such as "JP1 on 2-3"', text),
    io: choices("io"),
    mem: choices("mem"),
    irq: choices("irq"),
    dma: choices("dma"),
  });
}

/** For each resource that the card has now, the places that this setting allows. */
function choicesOf(setting: WrittenSetting, present: readonly Resource[]): Reading<Resource[][]> {
  const value: Resource[][] = [];
  for (const kind of resourceKinds) {
    const held = present.filter((resource) => resource.kind === kind);
    const written = setting[kind] ?? held.map((resource) => [resource]);
    const lists = held.length === 1 ? [written.flat()] : written;
    if (lists.length !== held.length || lists.some((list) => list.length === 0)) {
      return {
        problem: `the card has ${held.length} ${kind} ${held.length === 1 ? "entry" : "entries"} now, and each setting must offer as many`,
      };
    }
    // A lone address moves the range without changing its length.
    value.push(
      ...lists.map((list, at) =>
        list.map((choice) =>
          choice.size === 1 ? { ...choice, size: held[at]?.size ?? 1 } : choice,
        ),
      ),
    );
  }
  return { value };
}

/** IRQ and DMA choices fit in one descriptor; each choice of address needs its own. */
function alternatives(choices: readonly Resource[], decode: 10 | 16): Descriptor[] {
  const starts = [...new Set(choices.map(({ start }) => start))].sort((a, b) => a - b);
  const kind = choices[0]?.kind;
  if (kind === "irq") return [{ kind, lines: starts, flags: 1 }];
  if (kind === "dma") return [{ kind, channels: starts, flags: 0 }];
  return choices.map(({ start, size }) => {
    const range = { min: start, max: start, align: 0, size };
    return kind === "io"
      ? { kind, ...range, decode }
      : { kind: "mem", ...range, flags: 0, addressBits: 24 };
  });
}

/** Turns a card's list of possible settings into dependent sets, as a PnP card would offer them. */
export function jumperSettings(
  written: readonly WrittenSetting[],
  present: readonly Resource[],
  decode: 10 | 16,
): Reading<JumperSettings> {
  const sets: { label: string | undefined; descriptors: Descriptor[] }[] = [];
  for (const [index, setting] of written.entries()) {
    const choices = choicesOf(setting, present);
    if ("problem" in choices) return { problem: `settings[${index}]: ${choices.problem}` };
    let combinations: Descriptor[][] = [[]];
    for (const options of choices.value.map((list) => alternatives(list, decode))) {
      if (sets.length + combinations.length * options.length > descriptionLimits.jumperSettings) {
        return {
          problem: `more than the limit of ${descriptionLimits.jumperSettings} jumper settings`,
        };
      }
      combinations = combinations.flatMap((chosen) => options.map((option) => [...chosen, option]));
    }
    sets.push(...combinations.map((descriptors) => ({ label: setting.name, descriptors })));
  }
  const { jumperDescriptors: limit } = descriptionLimits;
  if (sets.length * present.length > limit) {
    const size = `${sets.length} settings of ${present.length} resources each`;
    return { problem: `${size} are more than the limit of ${limit} in all` };
  }
  const entries = sets.flatMap(({ descriptors }, set) =>
    descriptors.map((descriptor) => ({ descriptor, set })),
  );
  return {
    value: {
      settings: { entries, priorities: sets.map(() => 1) },
      settingLabels: sets.map(({ label }) => label),
    },
  };
}
