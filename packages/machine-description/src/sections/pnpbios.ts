import { pnpIdSchema } from "@plugbus/card-image";
import { BiosNodeOffset } from "@plugbus/pnp-format";
import {
  converted,
  flag,
  hexBytes,
  integer,
  listOf,
  mapping,
  optionalKey,
  text,
} from "@plugbus/text-input";
import type { Reading, Schema } from "@plugbus/text-input";
import { atMost } from "../checks.js";
import type { Context } from "../checks.js";
import { descriptionLimits } from "../limits.js";
import type { BiosNodeEntry, DockEntry, EscdEntry, PnpBiosDescription } from "../model/firmware.js";
import { biosNodeSchema } from "./bios-node.js";
import type { WrittenBiosNode } from "./bios-node.js";
import { firstRepeat } from "./firmware-device.js";

/** The handle that a BIOS returns after its last node. */
const END_OF_NODES = 0xff;
const USUAL_ESCD_SIZE = 0x1000;

/** Each node's own handle, or the next one that no node has. */
function wantedHandles(nodes: readonly WrittenBiosNode[]): number[] {
  const own = nodes.map(({ askedHandle, rawHandle }) => askedHandle ?? rawHandle);
  const taken = new Set(own);
  let previous = -1;
  return own.map((handle) => {
    if (handle !== undefined) return (previous = handle);
    while (taken.has(++previous));
    taken.add(previous);
    return previous;
  });
}

/**
 * A BIOS fills handles in at power-on, so nodes cut from a ROM often all say 0. Enumeration would
 * stop at the first repeat; rather than lose the rest, such a list is numbered afresh.
 */
function settleHandles(nodes: readonly WrittenBiosNode[]): Reading<BiosNodeEntry[]> {
  const wanted = wantedHandles(nodes);
  const unusable = firstRepeat(wanted) ?? wanted.find((handle) => handle >= END_OF_NODES);
  if (unusable !== undefined && nodes.some(({ askedHandle }) => askedHandle !== undefined)) {
    const fault = unusable >= END_OF_NODES ? "is past the last, 254" : "is used twice";
    return {
      problem: `handle ${unusable} ${fault}; change it, or leave out every handle key to number the nodes from 0`,
    };
  }
  const numbered = nodes.map(({ entry }, position) => {
    const handle = unusable === undefined ? (wanted[position] ?? position) : position;
    return { handle, entry: { ...entry, bytes: entry.bytes.with(BiosNodeOffset.handle, handle) } };
  });
  return { value: numbered.sort((a, b) => a.handle - b.handle).map(({ entry }) => entry) };
}

function dockSchema(): Schema<DockEntry> {
  const keys = mapping({
    plugged: optionalKey("false starts the machine undocked", flag),
    id: optionalKey("The station's product id", pnpIdSchema),
    serial: optionalKey("Its serial number", () => integer(0, 0xffff_ffff)),
    capabilities: optionalKey("The word that the BIOS reports", () => integer(0, 0xffff)),
  });
  return converted(keys, ({ plugged = true, id = "PNP0c15", serial = 0, capabilities = 0 }) => ({
    value: { plugged, id, serial, capabilities },
  }));
}

function escdSchema(): Schema<EscdEntry> {
  const keys = mapping({
    size: optionalKey("How many bytes it can hold; 4096 by default", () => integer(16, 0xffff)),
    hex: optionalKey("What it holds at first; by default, an empty ESCD", hexBytes),
  });
  return converted(keys, ({ size = USUAL_ESCD_SIZE, hex: bytes = new Uint8Array() }) =>
    bytes.length > size
      ? { problem: `${bytes.length} bytes do not fit a size of ${size}` }
      : { value: { size, bytes } },
  );
}

export function pnpbiosSchema(context: Context): Schema<PnpBiosDescription> {
  const nodes = atMost(descriptionLimits.firmwareDevices, "nodes", listOf(biosNodeSchema(context)));
  const keys = mapping({
    nodes: optionalKey("The devices on the board", () => converted(nodes, settleHandles)),
    nvram: optionalKey("A file that keeps next-boot settings and the ESCD", text),
    dock: optionalKey("A docking station, for nodes with the dock flag", dockSchema),
    escd: optionalKey("The store for Extended System Configuration Data", escdSchema),
    functions: optionalKey(
      "The numbers of the functions that the BIOS supports; all by default",
      () => listOf(integer(0, 0xffff)),
    ),
  });
  return converted(keys, ({ nodes = [], escd, ...rest }) => ({
    value: { ...rest, nodes, escd: escd ?? { size: USUAL_ESCD_SIZE, bytes: new Uint8Array() } },
  }));
}
