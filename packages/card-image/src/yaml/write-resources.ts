import { encodeTag, formatRange, hex } from "@plugbus/pnp-format";
import type { Tag } from "@plugbus/pnp-format";
import {
  DMA_WORDS,
  MEMORY_WORDS,
  PRIORITY_WORDS,
  TRIGGER_WORDS,
  usualDmaFlags,
  wordsOfFlags,
} from "../flag-words.js";
import { LONGEST_SMALL_TAG } from "./resources-schema.js";
import {
  writeBytes,
  writeFields,
  writeFlow,
  writeItems,
  writeList,
  writePort,
  writeText,
} from "./write-values.js";

type Fields = Record<string, string | number | undefined>;
type RangeTag = Extract<Tag, { min: number } | { start: number }>;

function placementFields(tag: RangeTag): Fields {
  const isPorts = tag.type === "io" || tag.type === "fixed-io";
  const [address, top] = isPorts ? [writePort, 0x10000] : [hex, 2 ** 32];
  const { min, max, align } = "start" in tag ? { min: tag.start, max: tag.start, align: 1 } : tag;
  const count = (value: number): string | number => (value > 9 ? hex(value) : value);
  const moves = min !== max;
  const alignField = moves || align !== 1 ? count(align) : undefined;
  if (!moves && tag.size > 0 && min + tag.size <= top) {
    return { range: formatRange(min, tag.size), align: alignField };
  }
  return {
    min: address(min),
    max: moves ? address(max) : undefined,
    align: alignField,
    size: isPorts ? tag.size : count(tag.size),
  };
}

function writeRange(tag: RangeTag): string {
  const isMemory = tag.type !== "io" && tag.type !== "fixed-io";
  const { range, ...others }: Fields = {
    ...placementFields(tag),
    decode: tag.type === "io" && tag.flags === 0 ? 10 : undefined,
    flags: isMemory && tag.flags ? writeList(wordsOfFlags(tag.flags, MEMORY_WORDS)) : undefined,
    bits: tag.type === "memory32" ? 32 : undefined,
    fixed: "start" in tag ? "true" : undefined,
  };
  const value = writeFields(others).length === 0 ? range : writeFlow({ range, ...others });
  return `${isMemory ? "mem" : "io"}: ${value ?? ""}`;
}

function writeChoices(numbers: readonly number[]): string {
  return numbers.length === 1 ? numbers.join() : writeList(numbers);
}

/** The lines of the list item that reads back as exactly this tag. */
function writeTag(tag: Tag): string[] {
  switch (tag.type) {
    case "irq": {
      const lines = writeChoices(tag.lines);
      if (tag.flags === undefined) return [`irq: ${lines}`];
      const trigger = writeList(wordsOfFlags(tag.flags, TRIGGER_WORDS));
      return [`irq: ${writeFlow({ lines, trigger })}`];
    }
    case "dma": {
      const channels = writeChoices(tag.channels);
      if (tag.flags === usualDmaFlags(tag.channels)) return [`dma: ${channels}`];
      const flags = writeList(wordsOfFlags(tag.flags, DMA_WORDS));
      return [`dma: ${writeFlow({ channels, flags })}`];
    }
    case "io":
      return tag.flags > 1 ? writeRaw(tag) : [writeRange(tag)];
    case "fixed-io":
    case "memory24":
    case "memory32":
    case "fixed-memory32":
      return [writeRange(tag)];
    case "compatible-id":
      return [`compatible: ${writeText(tag.id)}`];
    case "name":
      return [`name: ${writeText(tag.text)}`];
    case "small-vendor":
      return writeBytes("vendor", tag.data);
    case "large-vendor":
      return tag.data.length > LONGEST_SMALL_TAG ? writeBytes("vendor", tag.data) : writeRaw(tag);
    default:
      return writeRaw(tag);
  }
}

function writeRaw(tag: Tag): string[] {
  return writeBytes("raw", encodeTag(tag));
}

interface DependentSet {
  readonly priority: number | undefined;
  readonly tags: Tag[];
}

function writeSets(sets: readonly DependentSet[]): string[] {
  const items = sets.map(({ priority, tags }) => [
    ...writeFields({ priority: priority === undefined ? undefined : priorityWord(priority) }),
    ...writeItems("resources", tags.map(writeTag)),
  ]);
  return writeItems("sets", items);
}

function priorityWord(priority: number): string | number {
  return PRIORITY_WORDS[priority] ?? priority;
}

/** Tags as the list under `key`, with dependent sets nested. */
export function writeResources(key: string, tags: readonly Tag[]): string[] {
  const items: string[][] = [];
  let sets: DependentSet[] = [];
  for (const tag of tags) {
    const open = sets.at(-1);
    if (tag.type === "start-dependent") sets.push({ priority: tag.priority, tags: [] });
    else if (!open) items.push(writeTag(tag));
    else if (tag.type !== "end-dependent") open.tags.push(tag);
    else {
      items.push(writeSets(sets));
      sets = [];
    }
  }
  if (sets.length > 0) items.push([...writeSets(sets), "closed: false"]);
  return writeItems(key, items);
}

/** Tags as YAML that `resourcesSchema` reads: a list under `key`, or nothing if there are none. */
export function resourcesToYaml(key: string, tags: readonly Tag[]): string {
  return writeResources(key, tags)
    .map((line) => `${line}\n`)
    .join("");
}
