import { pnpIdSchema } from "@plugbus/card-image";
import {
  BiosNodeFlag,
  BiosNodeOffset,
  descriptorOfTag,
  encodeBiosNode,
  readAllocated,
  readNumber,
  readOptions,
  writeAllocated,
} from "@plugbus/pnp-format";
import type { Tag } from "@plugbus/pnp-format";
import {
  converted,
  hexBytes,
  integer,
  listOf,
  mapping,
  optionalKey,
  quoted,
  scalar,
  text,
  word,
} from "@plugbus/text-input";
import type { Reading, Schema } from "@plugbus/text-input";
import { checked } from "../checks.js";
import type { Context } from "../checks.js";
import type { BiosNodeEntry } from "../model/firmware.js";
import { usualDeviceType } from "./bios-device-types.js";
import type { DeviceType } from "./bios-device-types.js";
import { contradiction, deviceKeys, deviceSettings } from "./device.js";
import { encoded, needsWithoutSlot, inlineResourceKeys } from "./firmware-device.js";

/** A node whose handle is not settled yet. */
export interface WrittenBiosNode {
  readonly entry: BiosNodeEntry;
  /** From the `handle` key. */
  readonly askedHandle: number | undefined;
  /** From the bytes under `hex`. */
  readonly rawHandle: number | undefined;
}

const FLAGS = {
  "no-disable": BiosNodeFlag.cannotDisable,
  "no-config": BiosNodeFlag.cannotConfigure,
  output: BiosNodeFlag.output,
  input: BiosNodeFlag.input,
  boot: BiosNodeFlag.boot,
  dock: BiosNodeFlag.dock,
  removable: BiosNodeFlag.removable,
  static: 0,
  dynamic: BiosNodeFlag.dynamic,
  "dynamic-only": BiosNodeFlag.dynamic | BiosNodeFlag.dynamicOnly,
};
type FlagWord = keyof typeof FLAGS;

const MODES: readonly FlagWord[] = ["static", "dynamic", "dynamic-only"];
const INLINE_KEYS = ["id", "compatible", "name", "type", "flags", "current", "options"] as const;

interface InlineNode {
  readonly id?: string | undefined;
  readonly compatible?: string[] | undefined;
  readonly name?: string | undefined;
  readonly type?: DeviceType | undefined;
  readonly flags?: FlagWord[] | undefined;
  readonly current?: Tag[] | undefined;
  readonly options?: Tag[] | undefined;
}

function twoModes(words: readonly FlagWord[]): string | undefined {
  const modes = MODES.filter((mode) => words.includes(mode));
  return modes.length > 1 ? `${modes.join(" and ")} exclude each other` : undefined;
}

/** Unless the words say how it is configured, a node with options is dynamic and others are fixed. */
function flagsOf(words: readonly FlagWord[], hasOptions: boolean): number {
  const isStated = words.some((flag) => flag === "no-config" || MODES.includes(flag));
  const usual: FlagWord[] = hasOptions ? ["dynamic"] : ["no-disable", "no-config"];
  return [...words, ...(isStated ? [] : usual)].reduce((bits, flag) => bits | FLAGS[flag], 0);
}

function readType(written: string): Reading<DeviceType> {
  const match = /^([\da-f]{1,2}):([\da-f]{1,2}):([\da-f]{1,2})$/i.exec(written);
  if (!match)
    return { problem: `expected three hex bytes such as 01:02:00, found ${quoted(written)}` };
  const part = (group: number): number => parseInt(match[group] ?? "", 16);
  return { value: [part(1), part(2), part(3)] };
}

function inlineBytes(id: string, node: InlineNode): Uint8Array {
  const { compatible = [], name, flags = [], current = [], options: possible = [] } = node;
  const options = readOptions(possible);
  const optionTags = possible.filter((tag) => descriptorOfTag(tag));
  const held = current.flatMap((tag) => descriptorOfTag(tag) ?? []);
  const spareSlots = needsWithoutSlot(held, options).flatMap((need) => optionTags[need] ?? []);
  const bytes = encodeBiosNode({
    handle: 0,
    id,
    type: node.type ?? usualDeviceType([id, ...compatible]),
    flags: flagsOf(flags, options.entries.length > 0),
    allocated: [...current, ...spareSlots],
    possible,
    compatible: [
      ...compatible.map((other): Tag => ({ type: "compatible-id", id: other })),
      ...(name === undefined ? [] : [{ type: "name", text: name.normalize() } as const]),
    ],
  });
  return writeAllocated(bytes, readAllocated(current), BiosNodeOffset.data);
}

function wrongLength(bytes: Uint8Array): string | undefined {
  if (bytes.length < BiosNodeOffset.data) {
    return `a node has at least ${BiosNodeOffset.data} bytes, found ${bytes.length}`;
  }
  const size = readNumber(bytes, BiosNodeOffset.size, 2);
  return size === bytes.length
    ? undefined
    : `the node gives its size as ${size} bytes, and ${bytes.length} are written`;
}

function bytesOf(node: InlineNode & { hex?: Uint8Array | undefined }): Reading<Uint8Array> {
  const { hex, id } = node;
  if (hex) {
    const extra = INLINE_KEYS.find((key) => node[key] !== undefined);
    return extra
      ? { problem: `hex holds the whole node, so ${extra} cannot be given too` }
      : { value: hex };
  }
  if (id === undefined) return { problem: "a node needs an id, or its bytes under hex" };
  return encoded(() => inlineBytes(id, node));
}

export function biosNodeSchema(context: Context): Schema<WrittenBiosNode> {
  const status = (): Schema<number> => integer(1, 0xff);
  const flags = checked(listOf(word(Object.keys(FLAGS) as FlagWord[])), twoModes);
  const keys = mapping({
    hex: optionalKey("One raw device node", () => checked(hexBytes(), wrongLength)),
    id: optionalKey("The device's id, such as PNP0700", pnpIdSchema),
    compatible: optionalKey("Ids whose drivers also serve it", () => listOf(pnpIdSchema())),
    name: optionalKey("The name that the BIOS gives it", text),
    type: optionalKey(
      "Base type, subtype and interface, such as 01:02:00; by default it follows from the id",
      () => scalar("a type such as 01:02:00", readType),
    ),
    flags: optionalKey("The node's attributes", () => flags),
    ...inlineResourceKeys(),
    handle: optionalKey("The node's number", () => integer(0, 0xfe)),
    fails: optionalKey(
      "Status codes with which the BIOS refuses this node, such as { set: 0x85 }",
      () =>
        mapping({
          get: optionalKey("The status of a request to read it", status),
          set: optionalKey("The status of a request to change it", status),
        }),
    ),
    ...deviceKeys(context),
  });
  return converted(checked(keys, contradiction), (written): Reading<WrittenBiosNode> => {
    const bytes = bytesOf(written);
    if ("problem" in bytes) return bytes;
    const entry = { bytes: bytes.value, fails: written.fails ?? {}, ...deviceSettings(written) };
    const rawHandle = written.hex?.[BiosNodeOffset.handle];
    return { value: { entry, askedHandle: written.handle, rawHandle } };
  });
}
