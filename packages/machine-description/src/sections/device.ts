import {
  converted,
  described,
  flag,
  integer,
  listOf,
  mapping,
  port,
  text,
} from "@plugbus/text-input";
import type { Schema } from "@plugbus/text-input";
import * as z from "zod/mini";
import { checked } from "../checks.js";
import type { DescriptionChecks } from "../checks.js";
import type { ChipChoice, ChipSetting, SettingValues, Wishes } from "../model/device.js";

type Optional<T> = z.ZodMiniOptional<Schema<T>>;
type Starts = (number | null)[];

function valueKeys(): Record<keyof SettingValues, Optional<Starts>> {
  const open = converted(z.literal("any"), () => ({ value: null }));
  const starts = (start: Schema<number>): Optional<Starts> =>
    described(
      "Start values in the order of the device's descriptors; any leaves one open",
      z.optional(listOf(z.union([start, open]))),
    );
  return {
    io: starts(port()),
    mem: starts(integer(0, 0xffff_ffff)),
    irq: starts(integer(0, 255)),
    dma: starts(integer(0, 7)),
  };
}

function settingValues(
  written: Partial<Record<keyof SettingValues, Starts | undefined>>,
): SettingValues {
  const { io = [], mem = [], irq = [], dma = [] } = written;
  return { io, mem, irq, dma };
}

export function settingValuesSchema(): Schema<SettingValues> {
  return converted(mapping(valueKeys()), (written) => ({ value: settingValues(written) }));
}

/** A model's name, `none`, or `{ name, ...options }`. */
export function chipSchema(checks: DescriptionChecks): Schema<ChipChoice | null> {
  const choice = z.union([
    converted(text(), (name) => ({ value: { name, options: {} } })),
    converted(
      z.catchall(z.object({ name: text() }), z.union([z.string(), z.number(), z.boolean()])),
      ({ name, ...options }) => ({
        value: { name, options },
      }),
    ),
  ]);
  const setting = converted(choice, (value): { value: ChipChoice | null } => ({
    value: value.name === "none" ? null : value,
  }));
  return described(
    "The chip model: a name, none, or { name, ...options }",
    checked(setting, (chip) => (chip ? checks.chip?.(chip) : undefined)),
  );
}

type Pin = NonNullable<Wishes["pin"]>;

export interface WrittenDeviceKeys {
  readonly chip?: ChipSetting;
  readonly pin?: Pin | undefined;
  readonly require?: boolean | undefined;
  readonly skip?: boolean | undefined;
}

/** The keys that every configurable device takes. */
export function deviceKeys(checks: DescriptionChecks): {
  chip: Optional<ChipChoice | null>;
  pin: Optional<Pin>;
  require: Optional<boolean>;
  skip: Optional<boolean>;
} {
  const pin = converted(
    mapping({
      ...valueKeys(),
      set: described("The dependent set, from 0", z.optional(integer(0, 4095))),
    }),
    (written) => ({ value: { ...settingValues(written), set: written.set } }),
  );
  return {
    chip: z.optional(chipSchema(checks)),
    pin: described("Values that the device must get", z.optional(pin)),
    require: described("Configure this device before all others", z.optional(flag())),
    skip: described("Leave this device switched off", z.optional(flag())),
  };
}

export function contradiction({ pin, require, skip }: WrittenDeviceKeys): string | undefined {
  return skip && (require === true || pin)
    ? "a skipped device cannot also be pinned or required"
    : undefined;
}

export function deviceSettings(written: WrittenDeviceKeys): Wishes & { chip: ChipSetting } {
  const { chip, pin, require: required = false, skip = false } = written;
  return { chip, pin, required, skip };
}

/** The keys that every card takes. */
export function cardKeys(): { name: Optional<string>; plugged: Optional<boolean> } {
  const name = checked(text(), (value) =>
    value.trim() === "" || value.length > 100 ? "a name has 1 to 100 characters" : undefined,
  );
  return {
    name: described("What messages and the shell call this card", z.optional(name)),
    plugged: described("false leaves the card out until the shell plugs it in", z.optional(flag())),
  };
}
