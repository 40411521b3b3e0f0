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
} from "@plugbus/text-input";
import type { OptionalKey, Schema } from "@plugbus/text-input";
import * as z from "zod/mini";
import { checked } from "../checks.js";
import type { DescriptionChecks } from "../checks.js";
import type { ChipChoice, ChipSetting, SettingValues, Wishes } from "../model/device.js";

type Starts = (number | null)[];

function valueKeys(): Record<keyof SettingValues, OptionalKey<Starts>> {
  const open = converted(z.literal("any"), () => ({ value: null }));
  const starts = (start: Schema<number>): OptionalKey<Starts> =>
    optionalKey("Start values in the order of the device's descriptors; any leaves one open", () =>
      listOf(z.union([start, open])),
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
function chipSchema(checks: DescriptionChecks): Schema<ChipChoice | null> {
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
  return checked(setting, (chip) => (chip ? checks.chip?.(chip) : undefined));
}

export function chipKey(checks: DescriptionChecks): OptionalKey<ChipChoice | null> {
  return optionalKey("The chip model: a name, none, or { name, ...options }", () =>
    chipSchema(checks),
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
  chip: OptionalKey<ChipChoice | null>;
  pin: OptionalKey<Pin>;
  require: OptionalKey<boolean>;
  skip: OptionalKey<boolean>;
} {
  const pin = (): Schema<Pin> =>
    converted(
      mapping({
        ...valueKeys(),
        set: optionalKey("The dependent set, from 0", () => integer(0, 4095)),
      }),
      (written) => ({ value: { ...settingValues(written), set: written.set } }),
    );
  return {
    chip: chipKey(checks),
    pin: optionalKey("Values that the device must get", pin),
    require: optionalKey("Configure this device before all others", flag),
    skip: optionalKey("Leave this device switched off", flag),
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
export function cardKeys(): { name: OptionalKey<string>; plugged: OptionalKey<boolean> } {
  const name = checked(text(), (value) =>
    value.trim() === "" || value.length > 100 ? "a name has 1 to 100 characters" : undefined,
  );
  return {
    name: optionalKey("What messages and the shell call this card", () => name),
    plugged: optionalKey("false leaves the card out until the shell plugs it in", flag),
  };
}
