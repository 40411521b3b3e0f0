import { concatBytes } from "../bytes.js";
import type { Descriptor, DeviceOptions } from "../resources.js";
import { writeAllocated } from "../tags/allocated.js";
import { encodeTag } from "../tags/encode.js";
import { withRange } from "./address-space.js";
import { encodeInterrupt, withExtendedLines } from "./interrupts.js";
import { splitTemplate } from "./items.js";
import type { TemplateItem } from "./items.js";
import type { AcpiResource } from "./read.js";

const ACCEPTABLE = 1;

/** A checksum of 0 counts as correct. */
function closed(descriptors: readonly Uint8Array[]): Uint8Array {
  return concatBytes([...descriptors, encodeTag({ type: "end", checksum: 0 })]);
}

function kindOf(item: TemplateItem): AcpiResource["kind"] | undefined {
  if ("descriptor" in item) return item.descriptor.kind;
  return item.form === "address-space" ? item.space.kind : undefined;
}

function withResource(item: TemplateItem, resource: AcpiResource | undefined): Uint8Array {
  const { start, size } = resource?.size ? resource : { start: 0, size: 0 };
  switch (item.form) {
    case "tag":
      return writeAllocated(item.bytes, [{ kind: item.descriptor.kind, start, size }]);
    case "extended-interrupt":
      return withExtendedLines(item.bytes, size > 0 ? [start] : []);
    case "address-space":
      return withRange(item.bytes, item.layout, start, size);
    default:
      return item.bytes;
  }
}

/**
 * A template for _SRS, shaped like the given one from _CRS: the k-th descriptor of a kind takes the
 * k-th resource of that kind, or is switched off if there is none. Throws a RangeError for a
 * resource that its descriptor cannot hold.
 */
export function writeAcpiResources(
  template: Uint8Array,
  resources: readonly AcpiResource[],
): Uint8Array {
  const waiting = [...resources];
  const descriptors = splitTemplate(template).items.map((item) => {
    const kind = kindOf(item);
    if (!kind) return item.bytes;
    const position = waiting.findIndex((resource) => resource.kind === kind);
    return withResource(item, position < 0 ? undefined : waiting.splice(position, 1)[0]);
  });
  return closed(descriptors);
}

function encodeDescriptor(descriptor: Descriptor): Uint8Array {
  switch (descriptor.kind) {
    case "irq":
      return encodeInterrupt(descriptor);
    case "dma":
      return encodeTag({ type: "dma", ...descriptor });
    case "io":
      return encodeTag({ type: "io", ...descriptor, flags: descriptor.decode === 16 ? 1 : 0 });
    case "mem":
      return encodeTag({ type: `memory${descriptor.addressBits}`, ...descriptor });
  }
}

function startOfSet(priority: number): Uint8Array {
  if (priority === ACCEPTABLE) return encodeTag({ type: "start-dependent" });
  // The same rank serves for compatibility and for performance.
  return encodeTag({ type: "start-dependent", priority: priority | (priority << 2) });
}

/** A template that offers these options. Throws a RangeError for a value that does not fit. */
export function encodeAcpiOptions({ entries, priorities }: DeviceOptions): Uint8Array {
  const sets = priorities.map((priority) => [startOfSet(priority)]);
  const before: Uint8Array[] = [];
  const after = sets.length > 0 ? [encodeTag({ type: "end-dependent" })] : [];
  let independent = before;
  for (const { descriptor, set } of entries) {
    if (set !== null) independent = after;
    (sets[set ?? -1] ?? independent).push(encodeDescriptor(descriptor));
  }
  return closed([...before, ...sets.flat(), ...after]);
}
