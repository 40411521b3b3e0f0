import { overlaps, type Descriptor } from "@plugbus/pnp-format";
import type { Budget } from "../budget.js";
import { ModelBuilder, type Model } from "../model/model.js";
import type { Neighbourhood } from "../neighbourhood.js";
import type { Problem, Reservation } from "../problem.js";
import { offers } from "../rules/descriptors.js";
import { ALIAS_PERIOD } from "../rules/overlap.js";
import { search } from "../search.js";
import { Selector } from "../selection/selector.js";

/**
 * An unsatisfiable core, or a candidate for one: indexes of a problem's devices and reservations.
 */
export interface Core {
  readonly devices: readonly number[];
  readonly reservations: readonly number[];
}

/** Device k of the model is `core.devices[k]`. */
export function modelOf(problem: Problem, core: Core, budget: Budget): Model {
  budget.spend(10 * core.reservations.length);
  const model = new ModelBuilder(pick(problem.reservations, core.reservations), budget);
  for (const device of pick(problem.devices, core.devices)) model.add(device);
  return model;
}

/** Whether all the devices can work beside the reservations. */
function canCoexist(problem: Problem, core: Core, budget: Budget): boolean {
  const model = modelOf(problem, core, budget);
  if (model.devices.some((device) => device.choices.length === 0)) return false;
  return search(model, new Selector(model, "all", budget), budget) !== null;
}

/**
 * Finds a minimal set of devices and reservations that keeps a device from being configured.
 * Devices are dropped before reservations are, so that the result names few devices.
 */
export function minimalCore(
  problem: Problem,
  near: Neighbourhood,
  device: number,
  rivals: readonly number[],
  budget: Budget,
): Core {
  const others = minimalSubset(rivals, (some) => !near.canJoin(device, some));
  const devices = [...others, device].sort((a, b) => a - b);
  const wanted = pick(problem.devices, devices).flatMap(({ options }) => options.entries);
  const inTheWay = problem.reservations.flatMap((held, at) =>
    wanted.some(({ descriptor }) => mayClash(descriptor, held)) ? at : [],
  );
  const reservations = minimalSubset(
    inTheWay,
    (some) => !canCoexist(problem, { devices, reservations: some }, budget),
  );
  return { devices, reservations: reservations.sort((a, b) => a - b) };
}

/** False only if no value of the descriptor can clash with the reservation. */
function mayClash(descriptor: Descriptor, held: Reservation): boolean {
  if (descriptor.kind !== held.kind) return false;
  if (descriptor.kind === "irq" || descriptor.kind === "dma") return offers(descriptor, held.start);
  const { kind, min, max, size } = descriptor;
  const end = Math.max(min, max) + size;
  const mayAlias =
    kind === "io" &&
    ((held.decode === 10 && end > ALIAS_PERIOD) ||
      (descriptor.decode === 10 && held.start + held.size > ALIAS_PERIOD));
  return mayAlias || overlaps({ kind, start: min, size: end - min }, held);
}

export function pick<T>(items: readonly T[], indexes: readonly number[]): T[] {
  return indexes.map((index) => items[index]).filter((item) => item !== undefined);
}

/**
 * Junker's QuickXplain: finds a minimal subset for which `suffices` holds, in about k log n tests
 * for k items among n. `suffices` must hold for the whole list.
 */
function minimalSubset(
  items: readonly number[],
  suffices: (some: readonly number[]) => boolean,
): number[] {
  function shrink(kept: readonly number[], hasGrown: boolean, open: readonly number[]): number[] {
    if (open.length === 0 || (hasGrown && suffices(kept))) return [];
    if (open.length === 1) return [...open];
    const front = open.slice(0, open.length >> 1);
    const fromBack = shrink([...kept, ...front], true, open.slice(front.length));
    return [...shrink([...kept, ...fromBack], fromBack.length > 0, front), ...fromBack];
  }
  return shrink([], true, items);
}
