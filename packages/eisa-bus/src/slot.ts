import type { PortIo } from "@plugbus/host-io";
import { unpackEisaId, type Resource } from "@plugbus/pnp-format";

export const SLOT_PORTS = 0x1000;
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
