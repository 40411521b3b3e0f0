import type { Chip, ChipWiring } from "../base/chip.js";
import { HardwareError } from "../base/errors.js";

export type ChipOptions = Readonly<Record<string, string | number | boolean>>;

/** Something that the world outside the PC can do to a chip, in words. */
export interface ChipAction<Built extends Chip = Chip> {
  /**
   * One word for each argument, such as "AXIS POSITION". A last "..." takes any number, and square
   * brackets mark an argument as optional.
   */
  readonly usage: string;
  /** Returns what there is to show, as it came from the chip: escape it for a terminal. */
  run(chip: Built, args: readonly string[]): string;
}

interface PortRange {
  readonly start: number;
  readonly size: number;
}

/** A kind of chip: how a device is matched to it, and how one is made. */
export interface ChipModel<Built extends Chip = Chip> {
  readonly name: string;
  /** Ids of the devices that carry it, in upper case. X stands for any of the four digits. */
  readonly ids: readonly string[];
  /** The usual size of each port window, for a card that does not list one. */
  readonly windows: readonly number[];
  /** For a chip wired straight to these address lines: offsets are `port & addressMask`. */
  readonly addressMask?: number;
  /** For a chip that decodes other ports than its device lists: the windows for those ranges. */
  decode?(listed: readonly PortRange[]): PortRange[];
  /** The name and type of each option; a number arrives as it was written. All are optional. */
  readonly options?: Readonly<Record<string, "string" | "boolean">>;
  readonly actions?: Readonly<Record<string, ChipAction<Built>>>;
  /** `ids` are those of the device. May throw a HardwareError for a bad option value. */
  create(wiring: ChipWiring, options: ChipOptions, ids: readonly string[]): Built;
}

const TYPE_NAMES = { string: "text", boolean: "true or false" } as const;

/** The model for a device's first id that has one, so that its own id beats a compatible one. */
export function modelForIds(
  models: readonly ChipModel[],
  ids: readonly string[],
): ChipModel | undefined {
  for (const id of ids) {
    const upper = id.toUpperCase();
    const model = models.find((each) => each.ids.some((pattern) => fits(pattern, upper)));
    if (model) return model;
  }
  return undefined;
}

function fits(pattern: string, id: string): boolean {
  for (let index = 0; index < pattern.length; index++) {
    if (pattern[index] !== id[index] && (index < 3 || pattern[index] !== "X")) return false;
  }
  return true;
}

/** The model of that name, once the options are found to be its own. Throws EINVAL otherwise. */
export function modelByName(
  models: readonly ChipModel[],
  name: string,
  options: ChipOptions = {},
): ChipModel {
  const model = models.find((each) => each.name === name.toLowerCase());
  if (!model) {
    const known = models.map((each) => each.name).join(", ");
    throw new HardwareError("EINVAL", `there is no chip "${name}"; the chips are ${known}`);
  }
  const types = new Map(Object.entries(model.options ?? {}));
  for (const [option, value] of Object.entries(options)) {
    const type = types.get(option);
    if (type === undefined) {
      const known = types.size > 0 ? `it takes ${[...types.keys()].join(", ")}` : "it takes none";
      throw new HardwareError("EINVAL", `chip ${model.name} has no option "${option}"; ${known}`);
    }
    if (typeof value !== type) {
      const problem = `must be ${TYPE_NAMES[type]}, not ${JSON.stringify(value)}`;
      throw new HardwareError("EINVAL", `option ${option} of chip ${model.name} ${problem}`);
    }
  }
  return model;
}
