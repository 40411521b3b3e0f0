import { hex } from "@plugbus/pnp-format";
import type { Descriptor, DeviceOptions, Resource, ResourceKind } from "@plugbus/pnp-format";
import {
  converted,
  described,
  integer,
  listOf,
  mapping,
  optionalKey,
  port,
  text,
} from "@plugbus/text-input";
import type { Reading, OptionalKey, Schema } from "@plugbus/text-input";
import * as z from "zod/mini";
import type { Context } from "../checks.js";
import { descriptionLimits } from "../limits.js";
import { memoryAddress, resourceKinds, resourceSchema } from "./resources.js";

/** One place for a resource, or with `switches` every place from its start in steps. */
type Place = Resource & { readonly switches?: { readonly max: number; readonly step: number } };

/** Under each kind: choices for the card's one resource, or a list of choices for each of several. */
export type WrittenSetting = { readonly name?: string | undefined } & Partial<
  Record<ResourceKind, Place[][] | undefined>
>;

export interface JumperSettings {
  readonly settings: DeviceOptions;
  readonly settingLabels: readonly (string | undefined)[];
}

export interface AddressSwitches {
  readonly min: number;
  readonly max: number;
  readonly step: number;
}

/** A bank of address switches. `align` is the step's name in card YAML, and does as well. */
export function switchesSchema(kind: "io" | "mem", context: Context): Schema<AddressSwitches> {
  const address = (): Schema<number> => (kind === "io" ? port() : memoryAddress(context));
  const step = (): OptionalKey<number> =>
    optionalKey("The distance between two addresses", () => integer(1, 0xffff_ffff));
  const keys = mapping({
    min: described("The lowest first address", address()),
    max: described("The highest first address", address()),
    step: step(),
    align: step(),
  });
  return converted(keys, ({ min, max, align, step = align }) => {
    if (step === undefined || (align ?? step) !== step) return { problem: "expected one step" };
    if (max < min) return { problem: `max ${hex(max)} is below min ${hex(min)}` };
    return (max - min) % step === 0
      ? { value: { min, max, step } }
      : { problem: `steps of ${hex(step)} from ${hex(min)} do not reach ${hex(max)}` };
  });
}

function placeSchema(kind: ResourceKind, context: Context): Schema<Place> {
  if (kind === "irq" || kind === "dma") return resourceSchema(kind, context);
  return z.union([
    resourceSchema(kind, context),
    converted(switchesSchema(kind, context), ({ min, ...switches }) => ({
      value: { kind, start: min, size: 1, switches },
    })),
  ]);
}

export function settingSchema(context: Context): Schema<WrittenSetting> {
  const choices = (kind: ResourceKind): OptionalKey<Place[][]> =>
    optionalKey("One value or a list of choices; left out, it stays as it is", () =>
      listOf(listOf(placeSchema(kind, context))),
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
function choicesOf(setting: WrittenSetting, present: readonly Resource[]): Reading<Place[][]> {
  const value: Place[][] = [];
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
function alternatives(choices: readonly Place[], decode: 10 | 16): Descriptor[] {
  const starts = [...new Set(choices.map(({ start }) => start))].sort((a, b) => a - b);
  const kind = choices[0]?.kind;
  if (kind === "irq") return [{ kind, lines: starts, flags: 1 }];
  if (kind === "dma") return [{ kind, channels: starts, flags: 0 }];
  return choices.map(({ start, size, switches }) => {
    const range = { min: start, max: switches?.max ?? start, align: switches?.step ?? 0, size };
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
  if (present.length > descriptionLimits.jumperedResources) {
    const { jumperedResources: most } = descriptionLimits;
    return { problem: `${present.length} resources are more than the limit of ${most}` };
  }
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
