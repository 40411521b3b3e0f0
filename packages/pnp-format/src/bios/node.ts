import { concatBytes, numberBytes, readNumber } from "../bytes.js";
import type { Fault } from "../faults.js";
import { packId, unpackPnpId } from "../ids.js";
import type { DeviceOptions, Resource } from "../resources.js";
import { readAllocated } from "../tags/allocated.js";
import { encodeTags } from "../tags/encode.js";
import { compatibleIdsIn, nameIn } from "../tags/names.js";
import { readOptions } from "../tags/options.js";
import { readTags } from "../tags/stream.js";
import type { Tag } from "../tags/tag.js";

/** Where the fields of a device node lie. `data` is the start of the allocated stream. */
export const BiosNodeOffset = { size: 0, handle: 2, id: 3, type: 7, flags: 10, data: 12 } as const;

export const BiosNodeFlag = {
  cannotDisable: 0x01,
  cannotConfigure: 0x02,
  output: 0x04,
  input: 0x08,
  boot: 0x10,
  dock: 0x20,
  removable: 0x40,
  /** It can be set at run time. */
  dynamic: 0x80,
  /** With `dynamic`: it cannot be set for the next boot. */
  dynamicOnly: 0x100,
} as const;

/** What a PnP BIOS device node is made of. The three streams are without their end tags. */
export interface BiosNodeFields {
  readonly handle: number;
  readonly id: string;
  /** Base type, subtype and interface. */
  readonly type: readonly [number, number, number];
  readonly flags: number;
  readonly allocated: readonly Tag[];
  readonly possible: readonly Tag[];
  readonly compatible: readonly Tag[];
}

export interface BiosNode extends BiosNodeFields {
  /** Its own id, then the compatible ones. */
  readonly ids: readonly [string, ...string[]];
  /** From whichever stream has one; otherwise empty. It may hold control characters. */
  readonly name: string;
  /** One for each allocated descriptor; those that are switched off have size 0. */
  readonly resources: readonly Resource[];
  readonly options: DeviceOptions;
  readonly faults: readonly Fault[];
}

/** Reads one device node from the start of `bytes`. Never throws: it keeps what it can read. */
export function readBiosNode(bytes: Uint8Array): BiosNode {
  const byte = (at: number): number => readNumber(bytes, at, 1);
  const size = readNumber(bytes, BiosNodeOffset.size, 2);
  const sizeIsUsable = size >= BiosNodeOffset.data && size <= bytes.length;
  const { streams, faults } = readStreams(sizeIsUsable ? bytes.subarray(0, size) : bytes);
  if (!sizeIsUsable) {
    const message = `the node gives its size as ${size} bytes, and there are ${bytes.length}`;
    faults.unshift({ code: "node-size", offset: BiosNodeOffset.size, message });
  }
  const [allocated = [], possible = [], compatible = []] = streams;
  const id = unpackPnpId(bytes, BiosNodeOffset.id);
  return {
    handle: byte(BiosNodeOffset.handle),
    id,
    type: [byte(BiosNodeOffset.type), byte(BiosNodeOffset.type + 1), byte(BiosNodeOffset.type + 2)],
    flags: readNumber(bytes, BiosNodeOffset.flags, 2),
    allocated,
    possible,
    compatible,
    ids: [id, ...compatibleIdsIn(compatible)],
    name: nameIn([...compatible, ...allocated, ...possible]),
    resources: readAllocated(allocated),
    options: readOptions(possible),
    faults,
  };
}

function readStreams(node: Uint8Array): { streams: Tag[][]; faults: Fault[] } {
  const streams: Tag[][] = [];
  let faults: Fault[] = [];
  let offset: number = BiosNodeOffset.data;
  while (streams.length < 3) {
    const { tags, end, closed, faults: found } = readTags(node, offset);
    streams.push((closed ? tags.slice(0, -1) : tags).map(({ tag }) => tag));
    faults = faults.concat(found);
    if (!closed) break;
    offset = end;
  }
  return { streams, faults };
}

/** The bytes of a device node. Throws a RangeError for a value that its field cannot hold. */
export function encodeBiosNode(node: BiosNodeFields): Uint8Array {
  // Firmware leaves the checksums of these end tags at 0, so that it can change settings in place.
  const data = concatBytes(
    [node.allocated, node.possible, node.compatible].map((tags) => encodeTags(tags).fill(0, -1)),
  );
  return concatBytes([
    numberBytes(BiosNodeOffset.data + data.length, 2),
    numberBytes(node.handle, 1),
    packId(node.id),
    node.type.flatMap((part) => numberBytes(part, 1)),
    numberBytes(node.flags, 2),
    data,
  ]);
}
