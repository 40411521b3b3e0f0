import type { Tag } from "@plugbus/pnp-format";
import { converted, flag, hexBytes, listOf, mapping, optionalKey } from "@plugbus/text-input";
import type { OptionalKey, Reading, Schema } from "@plugbus/text-input";
import { dmaSchema, ioSchema, irqSchema, memorySchema } from "./descriptor-schemas.js";
import { encodable, nameSchema, pnpIdSchema, prioritySchema } from "./field-schemas.js";

export const LONGEST_SMALL_TAG = 7;

const NEED_KEYS = ["io", "mem", "irq", "dma"] as const;
const ITEM_KEYS = [...NEED_KEYS, "compatible", "name", "vendor", "raw"] as const;

type ItemKey = (typeof ITEM_KEYS)[number];
type Item = Partial<Record<ItemKey, Tag | undefined>>;

function itemShape(): Record<ItemKey, OptionalKey<Tag>> {
  return {
    io: optionalKey("A port range: 0x388-0x38b, or min, max, align and size", ioSchema),
    mem: optionalKey("A memory range: 0xc8000-0xcbfff, or min, max, align and size", memorySchema),
    irq: optionalKey("One interrupt, from these lines", irqSchema),
    dma: optionalKey("One DMA channel, from these", dmaSchema),
    compatible: optionalKey("A compatible id at this place among the tags", () =>
      converted(pnpIdSchema(), (id) => ({ value: { type: "compatible-id", id } })),
    ),
    name: optionalKey("A name at this place among the tags", nameSchema),
    vendor: optionalKey("The bytes of a vendor-defined tag", () =>
      converted(hexBytes(), (data) =>
        encodable({
          type: data.length > LONGEST_SMALL_TAG ? "large-vendor" : "small-vendor",
          data,
        }),
      ),
    ),
    raw: optionalKey("Any tag as bytes, with its header", () =>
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

function setSchema(shape: ReturnType<typeof itemShape>): Schema<Tag[]> {
  const { io, mem, irq, dma } = shape;
  const set = mapping({
    priority: optionalKey("preferred, acceptable or functional", prioritySchema),
    io,
    mem,
    irq,
    dma,
    resources: optionalKey("What this set needs, in the order of its registers", () =>
      flatList(converted(mapping(shape), (item) => ({ value: tagsOfItem(item) }))),
    ),
  });
  return converted(set, ({ priority, resources = [], ...needs }): Reading<Tag[]> => {
    const start: Tag = { type: "start-dependent", ...(priority !== undefined && { priority }) };
    return { value: [start, ...tagsOfItem(needs), ...resources] };
  });
}

/**
 * A list of resource options (`io`, `mem`, `irq`, `dma`, and `sets` of them), read as the tags that
 * state them. `readOptions` in pnp-format turns those into `DeviceOptions`.
 */
export function resourcesSchema(): Schema<Tag[]> {
  const shape = itemShape();
  const item = mapping({
    ...shape,
    sets: optionalKey("Alternatives, of which one is chosen", () => flatList(setSchema(shape))),
    closed: optionalKey("false leaves out the tag that ends the sets", flag),
  });
  return flatList(
    converted(item, ({ sets = [], closed = true, ...rest }) => {
      const end: Tag[] = sets.length > 0 && closed ? [{ type: "end-dependent" }] : [];
      return { value: [...tagsOfItem(rest), ...sets, ...end] };
    }),
  );
}
