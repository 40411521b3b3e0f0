// Choosing among a device's settings one value at a time, although the values depend on each other.
import type { Choice, Jumper } from "@plugbus/catalogue";
import { choiceFor, choicesAt } from "@plugbus/catalogue";
import {
  descriptorsOfSet,
  isSameResource,
  type Descriptor,
  type DeviceOptions,
  type Resource,
  type ResourceKind,
} from "@plugbus/pnp-format";
import { needsNothing, offers } from "@plugbus/resource-solver";
import { KINDS, ofKind } from "./write-back.js";

/** Every place in the port space at a step of 64. A 32-bit memory range could have millions. */
const MOST_PLACES = 1024;

function placesOf(descriptor: Descriptor | undefined): Resource[] {
  if (!descriptor || needsNothing(descriptor)) return [];
  const { kind } = descriptor;
  if (!("min" in descriptor)) {
    const starts = "lines" in descriptor ? descriptor.lines : descriptor.channels;
    return starts.map((start) => ({ kind, start, size: 1 }));
  }
  const { min, max, align, size } = descriptor;
  const length = align > 0 ? Math.min(Math.floor((max - min) / align) + 1, MOST_PLACES) : 1;
  return Array.from({ length }, (_, step) => ({ kind, start: min + step * align, size }));
}

function setsOf(options: DeviceOptions): Descriptor[][] {
  const sets = options.priorities.length > 0 ? [...options.priorities.keys()] : [null];
  return sets.map((set) => [...descriptorsOfSet(options, set)]);
}

/** For each resource of a kind, in order, everywhere that some setting puts it. */
export function placesByPosition(options: DeviceOptions, kind: ResourceKind): Resource[][] {
  const sets = setsOf(options).map((set) => ofKind(set, kind));
  return Array.from({ length: Math.max(...sets.map(({ length }) => length)) }, (_, nth) => {
    const places = new Map(sets.flatMap((set) => placesOf(set[nth])).map((at) => [at.start, at]));
    return [...places.values()].sort((a, b) => a.start - b.start);
  });
}

/** The setting that has `wanted` as the n-th resource of its kind and differs least from `held`. */
export function nearestSetting(
  options: DeviceOptions,
  held: readonly Resource[],
  wanted: Resource,
  nth: number,
): Resource[] | undefined {
  const candidates = setsOf(options).flatMap((set) => {
    const own = ofKind(set, wanted.kind)[nth];
    if (!own || !offers(own, wanted.start)) return [];
    const setting = KINDS.flatMap((kind) =>
      ofKind(set, kind).flatMap((descriptor, at) => {
        const kept = descriptor === own ? wanted : ofKind(held, kind)[at];
        const places = placesOf(descriptor);
        return places.find(({ start }) => start === kept?.start) ?? places[0] ?? [];
      }),
    );
    const moved = setting.filter((one) => !held.some((old) => isSameResource(one, old)));
    return [{ setting, distance: moved.length }];
  });
  return candidates.sort((a, b) => a.distance - b.distance)[0]?.setting;
}

/** Whether one of the settings gives just these resources. */
export function isListed(options: DeviceOptions, held: readonly Resource[]): boolean {
  const [first] = held;
  const nearest = first && nearestSetting(options, held, first, 0);
  return nearest?.every((one) => held.some((own) => isSameResource(one, own))) ?? false;
}

/** A card's resources with one jumper moved. A jumper that is tied to the base follows it. */
export function withJumper(
  jumpers: readonly Jumper[],
  held: readonly Resource[],
  position: number,
  choice: Choice,
): Resource[] {
  const present = choicesAt(jumpers, held) ?? [];
  const choices = present.with(position, choice);
  const base = choices[0]?.[0]?.start ?? -1;
  return jumpers.flatMap((jumper, at) => {
    const [own = [], tied] = [choices[at], jumper.followsBase?.[base]];
    // In a move, what is switched off keeps its place with size 0.
    if (own.length === 0) return (present[at] ?? []).map((one) => ({ ...one, size: 0 }));
    return tied === undefined ? own : (choiceFor(jumper, tied) ?? own);
  });
}
