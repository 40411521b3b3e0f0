import type { Tag } from "@plugbus/pnp-format";
import { converted, described, flag, hexBytes, listOf, mapping } from "@plugbus/text-input";
import type { Reading, Schema } from "@plugbus/text-input";
import * as z from "zod/mini";
import { dmaSchema, ioSchema, irqSchema, memorySchema } from "./descriptor-schemas.js";
import { encodable, nameSchema, pnpIdSchema, prioritySchema } from "./field-schemas.js";

export const LONGEST_SMALL_TAG = 7;

const NEED_KEYS = ["io", "mem", "irq", "dma"] as const;
const ITEM_KEYS = [...NEED_KEYS, "compatible", "name", "vendor", "raw"] as const;

type ItemKey = (typeof ITEM_KEYS)[number];
type Item = Partial<Record<ItemKey, Tag | undefined>>;

function itemShape(): Record<ItemKey, z.ZodMiniOptional<Schema<Tag>>> {
  const key = (help: string, schema: Schema<Tag>): z.ZodMiniOptional<Schema<Tag>> =>
    z.optional(described(help, schema));
  return {
    io: key("A port range: 0x388-0x38b, or min, max, align and size", ioSchema()),
    mem: key("A memory range: 0xc8000-0xcbfff, or min, max, align and size", memorySchema()),
    irq: key("One interrupt, from these lines", irqSchema()),
    dma: key("One DMA channel, from these", dmaSchema()),
    compatible: key(
      "A compatible id at this place among the tags",
      converted(pnpIdSchema(), (id) => ({ value: { type: "compatible-id", id } })),
    ),
    name: key("A name at this place among the tags", nameSchema()),
    vendor: key(
      "The bytes of a vendor-defined tag",
      converted(hexBytes(), (data) =>
        encodable({
          type: data.length > LONGEST_SMALL_TAG ? "large-vendor" : "small-vendor",
          data,
        }),
      ),
    ),
    raw: key(
      "Any tag as bytes, with its header",
      converted(hexBytes(), (bytes) => ({ value: { type: "unknown", bytes } })),
    ),
  };
}

function tagsOfItem(item: Item): Tag[] {
  return ITEM_KEYS.flatMap((key) => item[key] ?? []);
}

function flatList(item: Schema<Tag[]>): Schema<Tag[]> {
  return converted(listOf(item), (lists) => ({ value: lists.flat() }));
}

/**
 * A list of resource options (`io`, `mem`, `irq`, `dma`, and `sets` of them), read as the tags that
 * state them. `readOptions` in pnp-format turns those into `DeviceOptions`.
 */
export function resourcesSchema(): Schema<Tag[]> {
  const shape = itemShape();
  const { io, mem, irq, dma } = shape;
  const plainItem = converted(mapping(shape), (item) => ({ value: tagsOfItem(item) }));
  const set = converted(
    mapping({
      priority: z.optional(prioritySchema()),
      io,
      mem,
      irq,
      dma,
      resources: z.optional(flatList(plainItem)),
    }),
    ({ priority, resources = [], ...needs }): Reading<Tag[]> => {
      const start: Tag = { type: "start-dependent", ...(priority !== undefined && { priority }) };
      return { value: [start, ...tagsOfItem(needs), ...resources] };
    },
  );
  const item = mapping({
    ...shape,
    sets: z.optional(described("Alternatives, of which one is chosen", flatList(set))),
    closed: z.optional(described("false leaves out the tag that ends the sets", flag())),
  });
  return flatList(
    converted(item, ({ sets = [], closed = true, ...rest }) => {
      const end: Tag[] = sets.length > 0 && closed ? [{ type: "end-dependent" }] : [];
      return { value: [...tagsOfItem(rest), ...sets, ...end] };
    }),
  );
}
