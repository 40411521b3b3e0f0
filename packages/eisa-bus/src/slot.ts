import type { PortIo } from "@plugbus/host-io";
import { unpackEisaId, type Resource } from "@plugbus/pnp-format";

export const SLOT_PORTS = 0x1000;
const LAST_SLOT = 15;
const REGION_SPACING = 0x400;
const REGION_PORTS = 0x100;
const REGION_COUNT = 4;
const ID_OFFSET = 0xc80;
const ID_LENGTH = 4;
const CONTROL_OFFSET = 0xc84;
const ENABLE = 0x01;
/** Set in the first byte of the id when no card answers. */
const EMPTY = 0x80;
const PRIME = 0x80;

/**
 * The ports that belong to a slot, given its first. A card has the first 256 of each 1024, since
 * the rest are aliases of ISA ports; a mainboard has only its id.
 */
export function eisaRegions(base: number, kind: "card" | "mainboard" = "card"): Resource[] {
  if (kind === "mainboard") return [{ kind: "io", start: base + ID_OFFSET, size: ID_LENGTH }];
  return Array.from({ length: REGION_COUNT }, (_, index) => ({
    kind: "io",
    start: base + index * REGION_SPACING,
    size: REGION_PORTS,
  }));
}

/** Which of its card's four regions a port lies in; undefined for one between them. */
export function eisaRegionIndex(port: number): number | undefined {
  if (port % REGION_SPACING >= REGION_PORTS) return undefined;
  return Math.floor((port % SLOT_PORTS) / REGION_SPACING);
}

/** Undefined for an empty slot. Some VLB cards show a byte only after `priming` has asked for it. */
export function readSignature(ports: PortIo, base: number, priming: boolean): string | undefined {
  const bytes: number[] = [];
  for (let at = 0; at < ID_LENGTH; at++) {
    if (priming) ports.write8(base + ID_OFFSET, PRIME + at);
    const byte = ports.read8(base + ID_OFFSET + at);
    if (at === 0 && byte & EMPTY) return undefined;
    bytes.push(byte);
  }
  return unpackEisaId(bytes);
}

export function readEnabled(ports: PortIo, base: number): boolean {
  return (ports.read8(base + CONTROL_OFFSET) & ENABLE) !== 0;
}

/** What the slots of an EISA board hold. */
export interface EisaSlots {
  readonly mainboard: string;
  readonly slots: readonly {
    readonly slot: number;
    readonly id: string;
    readonly enabled: boolean;
  }[];
}

/** Reads the ids of all fifteen slots, with no kernel. Undefined if the board is not EISA. */
export function scanEisaSlots(ports: PortIo): EisaSlots | undefined {
  // On an ISA board this port is an alias of the POST code latch, whose value could pass for an id.
  ports.write8(ID_OFFSET, 0xff);
  const mainboard = readSignature(ports, 0, false);
  if (mainboard === undefined) return undefined;
  const slots = Array.from({ length: LAST_SLOT }, (_, index) => index + 1).flatMap((slot) => {
    const id = readSignature(ports, slot * SLOT_PORTS, false);
    return id === undefined ? [] : [{ slot, id, enabled: readEnabled(ports, slot * SLOT_PORTS) }];
  });
  return { mainboard, slots };
}
