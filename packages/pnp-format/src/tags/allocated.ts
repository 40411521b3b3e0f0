import type { Resource, ResourceKind } from "../resources.js";
import { encodeTag } from "./encode.js";
import { descriptorOfTag } from "./options.js";
import { readTags } from "./stream.js";
import type { Tag } from "./tag.js";

/**
 * Reads tags that state current settings rather than choices: one resource for each descriptor, in
 * order. One that is switched off (an empty mask or no length) has size 0.
 */
export function readAllocated(tags: Iterable<Tag>): Resource[] {
  return Array.from(tags).flatMap((tag): Resource[] => {
    const descriptor = descriptorOfTag(tag);
    if (!descriptor) return [];
    const { kind } = descriptor;
    if (kind === "io" || kind === "mem") {
      return [{ kind, start: descriptor.min, size: descriptor.size }];
    }
    const highest = (kind === "irq" ? descriptor.lines : descriptor.channels).at(-1);
    return [{ kind, start: highest ?? 0, size: highest === undefined ? 0 : 1 }];
  });
}

/**
 * A copy of `bytes` in which the stream at `start` states `resources`: the k-th descriptor of a
 * kind takes the k-th resource of that kind, or is switched off if there is none. Nothing moves.
 * Throws a RangeError for a resource that its descriptor cannot hold.
 */
export function writeAllocated(
  bytes: Uint8Array,
  resources: readonly Resource[],
  start = 0,
): Uint8Array {
  const written = Uint8Array.from(bytes);
  const waiting: Record<ResourceKind, Resource[]> = { io: [], mem: [], irq: [], dma: [] };
  for (const resource of resources) waiting[resource.kind].push(resource);
  for (const { tag, offset } of readTags(bytes, start).tags) {
    const kind = descriptorOfTag(tag)?.kind;
    if (kind) written.set(encodeTag(withResource(tag, waiting[kind].shift())), offset);
  }
  return written;
}

function withResource(tag: Tag, resource: Resource | undefined): Tag {
  const { start, size } = resource?.size ? resource : { start: 0, size: 0 };
  switch (tag.type) {
    case "irq":
      return { ...tag, lines: size ? [start] : [] };
    case "dma":
      return { ...tag, channels: size ? [start] : [] };
    case "io":
    case "memory24":
    case "memory32":
      return { ...tag, min: start, max: start, size };
    case "fixed-io":
    case "fixed-memory32":
      return { ...tag, start, size };
    default:
      return tag;
  }
}
