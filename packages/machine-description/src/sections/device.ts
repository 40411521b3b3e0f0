import {
  converted,
  described,
  flag,
  integer,
  listOf,
  mapping,
  optionalKey,
  port,
  text,
  word,
} from "@plugbus/text-input";
import type { OptionalKey, Schema } from "@plugbus/text-input";
import * as z from "zod/mini";
import { checked } from "../checks.js";
import type { Context } from "../checks.js";
import type { ChipChoice, ChipSetting, SettingValues, Wishes } from "../model/device.js";
import { memoryAddress } from "./resources.js";

type Starts = (number | null)[];

function valueKeys(context: Context): Record<keyof SettingValues, OptionalKey<Starts>> {
  const open = converted(z.literal("any"), () => ({ value: null }));
  const starts = (start: Schema<number>): OptionalKey<Starts> =>
    optionalKey("Start values in the order of the device's descriptors; any leaves one open", () =>
      listOf(z.union([start, open])),
    );
  return {
    io: starts(port()),
    mem: starts(memoryAddress(context)),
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

export function settingValuesSchema(context: Context): Schema<SettingValues> {
  return converted(mapping(valueKeys(context)), (written) => ({ value: settingValues(written) }));
}

/** A model's name, `none`, or `{ name, ...options }`. */
function chipSchema(context: Context): Schema<ChipChoice | null> {
  const choice = z.union([
    converted(text(), (name) => ({ value: { name, options: {} } })),
    converted(
      z.catchall(
        z.object({ name: described("The name of the model", text()) }),
        z.union([z.string(), z.number(), z.boolean()]),
      ),
      ({ name, ...options }) => ({
        value: { name, options },
      }),
    ),
  ]);
  const setting = converted(choice, (value): { value: ChipChoice | null } => ({
    value: value.name === "none" ? null : value,
  }));
  return checked(setting, (chip) => (chip ? context.chip?.(chip) : undefined));
}

export function chipKey(context: Context): OptionalKey<ChipChoice | null> {
  return optionalKey("The chip model: a name, none, or { name, ...options }", () =>
    chipSchema(context),
  );
}

export type Pin = NonNullable<Wishes["pin"]>;

export function pinSchema(context: Context): Schema<Pin> {
  const keys = mapping({
    ...valueKeys(context),
    base: optionalKey("The start of the first port range", port),
    set: optionalKey("The dependent set, from 0", () => integer(0, 4095)),
  });
  return converted(keys, ({ base, set, ...values }) => {
    if (base !== undefined && values.io) return { problem: "expected base or io, not both" };
    const io = base === undefined ? values.io : [base];
    return { value: { ...settingValues({ ...values, io }), set } };
  });
}

export interface WrittenDeviceKeys {
  readonly chip?: ChipSetting;
  readonly pin?: Pin | undefined;
  readonly require?: boolean | undefined;
  readonly skip?: boolean | undefined;
}

/** The keys that every configurable device takes. */
export function deviceKeys(context: Context): {
  chip: OptionalKey<ChipChoice | null>;
  pin: OptionalKey<Pin>;
  require: OptionalKey<boolean>;
  skip: OptionalKey<boolean>;
} {
  return {
    chip: chipKey(context),
    pin: optionalKey("Values that the device must get", () => pinSchema(context)),
    require: optionalKey("Configure this device before all others", flag),
    skip: optionalKey("Leave this device switched off", flag),
  };
}

export function contradiction({
  pin,
  require,
  skip,
}: Omit<WrittenDeviceKeys, "pin"> & { pin?: unknown }): string | undefined {
  return skip && (require === true || pin)
    ? "a skipped device cannot also be pinned or required"
    : undefined;
}

export function deviceSettings(written: WrittenDeviceKeys): Wishes & { chip: ChipSetting } {
  const { chip, pin, require: required = false, skip = false } = written;
  return { chip, pin, required, skip };
}

/** The keys that every card takes. */
export function cardKeys(): {
  name: OptionalKey<string>;
  plugged: OptionalKey<boolean>;
  slot: OptionalKey<8 | 16>;
} {
  const name = checked(text(), (value) =>
    value.trim() === "" || value.length > 100 ? "a name has 1 to 100 characters" : undefined,
  );
  return {
    name: optionalKey("What messages and the shell call this card", () => name),
    plugged: optionalKey("false leaves the card out until the shell plugs it in", flag),
    slot: optionalKey("The width of its slot; 16-bit by default, except on an XT", () =>
      converted(word(["8-bit", "16-bit", "8", "16"]), (width) => ({
        value: width.startsWith("8") ? 8 : 16,
      })),
    ),
  };
}
