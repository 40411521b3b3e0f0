import { decodeIdentifier } from "@plugbus/pnp-format";
import type { Tag, TagStream } from "@plugbus/pnp-format";
import { NO_SERIAL, USUAL_PNP_VERSION } from "../yaml/card-schema.js";
import { Habits } from "./habits.js";
import {
  dmaSurprise,
  fixedIoSurprise,
  ioSurprise,
  irqSurprise,
  memorySurprise,
} from "./resource-surprise.js";
import { idSurprise, nameSurprise } from "./text-surprise.js";

// Surprise is in bits: 1 is an even chance, 10 about one in a thousand.

const RANDOM_BYTE = 8;
const BROKEN_STRUCTURE = 24;

function valueSurprise(tag: Tag, habits: Habits): number {
  switch (tag.type) {
    case "version":
      return (tag.pnp === USUAL_PNP_VERSION ? 0 : 16) + (tag.vendor & 0xcc ? 9 : 4);
    case "logical-device": {
      const { flags, vendorFlags } = tag;
      return (
        idSurprise(tag.id, habits) +
        habits.surprise("flags", flags, () => [0.7, 5, 2, 6][flags] ?? 14) +
        habits.surprise("vendor flags", vendorFlags ?? -1, () => (vendorFlags ? 10 : 1))
      );
    }
    case "compatible-id":
      return idSurprise(tag.id, habits);
    case "name":
      return nameSurprise(tag.text, habits);
    case "irq":
      return irqSurprise(tag, habits);
    case "dma":
      return dmaSurprise(tag, habits);
    case "io":
      return ioSurprise(tag, habits);
    case "fixed-io":
      return fixedIoSurprise(tag, habits);
    case "memory24":
    case "memory32":
      return memorySurprise(tag, habits);
    case "fixed-memory32":
      return 5 * RANDOM_BYTE;
    case "small-vendor":
    case "large-vendor":
    case "unicode-name":
      return RANDOM_BYTE * (tag.data.length + 1);
    case "unknown":
      return BROKEN_STRUCTURE + RANDOM_BYTE * tag.bytes.length;
    case "start-dependent":
    case "end-dependent":
    case "end":
      return 0;
  }
}

/** Of the tags' order: the version first, sets inside devices, closed once, best priority first. */
function orderSurprise(tags: readonly Tag[], habits: Habits): number {
  let bits = tags[0]?.type === "version" ? 0 : 12;
  let inDevice = false;
  let priority: number | undefined;
  let previous = "start";
  for (const tag of tags) {
    bits += habits.surprise(previous, tag.type, () => 3);
    if (tag.type === "version" && previous !== "start") bits += BROKEN_STRUCTURE;
    previous = tag.type;
    if (tag.type === "logical-device" || tag.type === "end") {
      if (priority !== undefined) bits += 7;
      if (tag.type === "end" && !inDevice) bits += BROKEN_STRUCTURE;
      [inDevice, priority] = [true, undefined];
    } else if (!inDevice && !/version|name|vendor/.test(tag.type)) {
      bits += BROKEN_STRUCTURE;
    } else if (tag.type === "start-dependent") {
      const next = tag.priority ?? 1;
      bits += next > 2 ? BROKEN_STRUCTURE : next < (priority ?? 0) ? 9 : 1;
      if (next === 0 && priority === 0) bits += 3;
      priority = Math.min(next, 2);
    } else if (tag.type === "end-dependent") {
      if (priority === undefined) bits += BROKEN_STRUCTURE;
      priority = undefined;
    }
  }
  return bits;
}

/** Padding repeats; anything else after the tags is unexplained, such as tags that were cut off. */
function tailSurprise(rom: Uint8Array, start: number): number {
  let bits = 0;
  for (let at = start; at < rom.length; at++) if (rom[at] !== rom[at - 2]) bits += RANDOM_BYTE;
  return bits;
}

/**
 * How unlike a working card these bytes are, checksums aside. Only differences between readings of
 * one image mean anything: a reading that is n bits less surprising is 2^n times as likely.
 */
export function surpriseOf(rom: Uint8Array, stream: TagStream): number {
  const habits = new Habits();
  const { id, serial } = decodeIdentifier(rom);
  const tags = stream.tags.map(({ tag }) => tag);
  const serialBits = serial === NO_SERIAL ? 2 : serial < 0x100 ? 11 : 33;
  return (
    idSurprise(id, habits) +
    serialBits +
    tags.reduce((sum, tag) => sum + valueSurprise(tag, habits), 0) +
    orderSurprise(tags, habits) +
    (stream.closed ? 0 : BROKEN_STRUCTURE) +
    tailSurprise(rom, stream.end)
  );
}
