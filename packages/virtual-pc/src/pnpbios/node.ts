import type { BiosNodeEntry } from "@plugbus/machine-description";
import {
  BiosNodeFlag,
  BiosNodeOffset,
  BiosStatus,
  BiosValue,
  descriptorOfTag,
  hexDigits,
  readAllocated,
  readBiosNode,
  readTags,
} from "@plugbus/pnp-format";
import type { BoardDevice, BoardDevices } from "../firmware/board-devices.js";
import type { Placement } from "../socket.js";
import type { Nvram, NvramKey } from "./nvram.js";

const { current: CURRENT, nextBoot: NEXT_BOOT } = BiosValue.control;

/** A node's allocated stream: the only part of it that can be set. */
function allocatedIn(node: Uint8Array): Uint8Array {
  return node.slice(BiosNodeOffset.data, readTags(node, BiosNodeOffset.data).end);
}

/** Equal for two streams that differ in their values alone. */
function shapeOf(allocated: Uint8Array): string {
  const { tags, end } = readTags(allocated);
  return [...tags.map(({ tag, offset }) => `${tag.type}@${offset}`), end, allocated.length].join();
}

function placementOf(allocated: Uint8Array): Placement {
  return readTags(allocated).tags.flatMap(({ tag }) => {
    const descriptor = descriptorOfTag(tag);
    const decode = descriptor?.kind === "io" && { decode: descriptor.decode };
    return readAllocated([tag]).map((resource) => ({ ...resource, ...decode }));
  });
}

/** One device on the board, with its configuration for now and for the next boot. */
export class DeviceNode {
  readonly handle: number;
  readonly size: number;
  readonly isInDock: boolean;
  /** The allocated stream that is in force. */
  current: Uint8Array;
  readonly #entry: BiosNodeEntry;
  readonly #flags: number;
  readonly #described: Uint8Array;
  readonly #device: BoardDevice;
  readonly #nvram: Nvram;
  readonly #key: NvramKey;

  /** `twins` is the number of earlier nodes that differ from this one in their handle alone. */
  constructor(entry: BiosNodeEntry, twins: number, devices: BoardDevices, nvram: Nvram) {
    const { handle, flags, id, ids } = readBiosNode(entry.bytes);
    this.handle = handle;
    this.size = entry.bytes.length;
    this.isInDock = (flags & BiosNodeFlag.dock) !== 0;
    this.#entry = entry;
    this.#flags = flags;
    this.#described = allocatedIn(entry.bytes);
    this.#nvram = nvram;
    // The handle is no part of the key, so a setting follows its node when others are inserted.
    this.#key = {
      name: twins === 0 ? `node ${id}` : `node ${id} #${twins + 1}`,
      described: entry.bytes.subarray(BiosNodeOffset.id),
    };
    this.current = this.#nextBoot();
    this.#device = devices.add({
      firmware: "pnpbios",
      name: hexDigits(handle, 2),
      ids,
      chip: entry.chip,
      described: placementOf(this.#described),
    });
  }

  get getStatus(): number {
    return this.#entry.fails?.get ?? BiosStatus.success;
  }

  powerOn(): void {
    this.#device.reset();
    this.#configure(this.#nextBoot());
  }

  powerOff(): void {
    this.#device.reset();
  }

  bytes(control: number): Uint8Array {
    const node = this.#entry.bytes.slice();
    node.set(control === CURRENT ? this.current : this.#nextBoot(), BiosNodeOffset.data);
    return node;
  }

  set(node: Uint8Array, control: number): number {
    if (this.#entry.fails?.set !== undefined) return this.#entry.fails.set;
    const allocated = allocatedIn(node);
    if (!this.#fits(allocated)) return BiosStatus.badParameter;
    const possible = this.#controlsFor(allocated);
    // Of a call that asks for both, the part for now may succeed alone.
    if (!(possible & (control & CURRENT || NEXT_BOOT))) return BiosStatus.setFailed;
    if (control & possible & NEXT_BOOT) this.#nvram.write(this.#key, allocated);
    if (control & CURRENT) this.#configure(allocated);
    return control & ~possible ? BiosStatus.notSetStatically : BiosStatus.success;
  }

  /** The configurations, as control bits, in which the node's flags allow this stream. */
  #controlsFor(allocated: Uint8Array): number {
    const { cannotDisable, cannotConfigure, dynamic, dynamicOnly } = BiosNodeFlag;
    const isOff = placementOf(allocated).every(({ size }) => size === 0);
    const isAsDescribed = allocated.every((byte, at) => byte === this.#described[at]);
    const forbidding = isOff ? cannotDisable : cannotConfigure;
    if (this.#flags & forbidding && !isAsDescribed) return 0;
    if (!(this.#flags & dynamic)) return NEXT_BOOT;
    return this.#flags & dynamicOnly ? CURRENT : CURRENT | NEXT_BOOT;
  }

  #fits(allocated: Uint8Array): boolean {
    return shapeOf(allocated) === shapeOf(this.#described);
  }

  #nextBoot(): Uint8Array {
    return this.#nvram.read(this.#key, (kept) => this.#fits(kept)) ?? this.#described;
  }

  #configure(allocated: Uint8Array): void {
    this.current = allocated;
    this.#device.place(placementOf(allocated));
  }
}
