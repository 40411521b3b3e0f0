import { descriptorsOfSet, stepOf } from "@plugbus/pnp-format";
import type { Descriptor, DeviceOptions, MemoryDescriptor } from "@plugbus/pnp-format";
import { boardReservations, explainAll, isaPnpReservations, solve } from "@plugbus/resource-solver";
import type { Reservation } from "@plugbus/resource-solver";
import { MEM_LAST_ADDRESS, MEM_SIZE, MEM_UNIT } from "../conf/ranges.js";
import { hasRegister, registerIndexes } from "../conf/statements.js";
import { LIMITS } from "../limits.js";
import { deviceLabel } from "../text/identity.js";
import type { FoundCard } from "./scan.js";

/** The value for one descriptor, and which register of its bank takes it. */
export interface ChosenValue {
  readonly start: number;
  readonly index: number;
}

export type DeviceChoice =
  | {
      readonly set: number | null;
      /** By position among the device's option entries. What needs nothing has none. */
      readonly values: ReadonlyMap<number, ChosenValue>;
    }
  | { readonly reason: string };

export interface Choices {
  /** For each card, for each of its logical devices. */
  readonly cards: readonly (readonly DeviceChoice[])[];
  readonly optimal: boolean;
}

/** Finds settings for as many devices as can work together, such that isapnp will take them. */
export function chooseSettings(
  cards: readonly FoundCard[],
  taken: readonly Reservation[],
  readPort: number,
): Choices {
  const devices = cards.flatMap((card) =>
    card.devices.map((device, logical) => ({
      name: deviceLabel(card, logical, device.name),
      options: settableOptions(device.options),
      skip: logical >= LIMITS.devices,
    })),
  );
  const reservations = [...boardReservations(), ...isaPnpReservations(readPort), ...taken];
  const problem = { devices, reservations };
  const solution = solve(problem);
  const explanations = explainAll(problem, solution);

  const choices = devices.map(({ options }, at): DeviceChoice => {
    const assignment = solution.assignments[at];
    if (!assignment) return { reason: explanations[at]?.text ?? "it cannot be selected" };
    const { set, descriptors } = assignment;
    const indexes = registerIndexes(descriptors);
    const values = new Map<number, ChosenValue>();
    positionsInSet(options, set).forEach((position, nth) => {
      const value = assignment.values[nth];
      if (value) values.set(position, { start: value.start, index: indexes[nth] ?? 0 });
    });
    return { set, values };
  });
  return {
    cards: cards.map((card) => choices.splice(0, card.devices.length)),
    optimal: solution.optimal,
  };
}

function positionsInSet({ entries }: DeviceOptions, set: number | null): number[] {
  return entries.flatMap((entry, at) => (entry.set === null || entry.set === set ? [at] : []));
}

/** Narrows a device's options to what the registers can hold. */
function settableOptions(options: DeviceOptions): DeviceOptions {
  const homeless = new Set<Descriptor>();
  for (const set of options.priorities.length > 0 ? options.priorities.keys() : [null]) {
    const descriptors = descriptorsOfSet(options, set);
    const indexes = registerIndexes(descriptors);
    descriptors.forEach((descriptor, at) => {
      if (!hasRegister(descriptor, indexes[at] ?? 0)) homeless.add(descriptor);
    });
  }
  const entries = options.entries.map(({ descriptor, set }) => {
    if (homeless.has(descriptor)) return { descriptor: emptied(descriptor), set };
    return { descriptor: descriptor.kind === "mem" ? settableMemory(descriptor) : descriptor, set };
  });
  return { ...options, entries };
}

function emptied(descriptor: Descriptor): Descriptor {
  if (descriptor.kind === "irq") return { ...descriptor, lines: [] };
  if (descriptor.kind === "dma") return { ...descriptor, channels: [] };
  return { ...descriptor, size: 0 };
}

/** isapnp takes only whole units of 24-bit memory, and reserves a fixed size at each base. */
function settableMemory(descriptor: MemoryDescriptor): MemoryDescriptor {
  if (descriptor.addressBits === 32 || descriptor.size === 0) return descriptor;
  let align = stepOf(descriptor);
  while (align % MEM_UNIT !== 0) align *= 2;
  const max = Math.min(descriptor.max, MEM_LAST_ADDRESS - descriptor.size);
  return { ...descriptor, align, max, size: Math.max(descriptor.size, MEM_SIZE) };
}
