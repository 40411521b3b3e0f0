import type { Fault } from "../faults.js";
import type { Descriptor, DeviceOptions, ResourceKind } from "../resources.js";
import { readOptions } from "../tags/options.js";
import type { Tag } from "../tags/tag.js";
import { descriptorOfSpace } from "./address-space.js";
import { splitTemplate } from "./items.js";
import type { TemplateItem } from "./items.js";

/** A current setting in an ACPI resource template. Every `Resource` is one. */
export interface AcpiResource {
  readonly kind: ResourceKind | "bus";
  readonly start: number;
  /** 0 for a descriptor that is switched off. */
  readonly size: number;
  /** A range that a bridge passes on to other devices and does not hold itself. */
  readonly window?: boolean | undefined;
  /** An IRQ that other devices which say the same may use too. */
  readonly shareable?: boolean | undefined;
  /** How many address lines a port range looks at; 16 if left out. */
  readonly decode?: 10 | 16 | undefined;
}

/** What a _CRS template says. */
export interface AcpiResources {
  /** In the order of the descriptors. */
  readonly resources: readonly AcpiResource[];
  /** False if no template for _SRS can be made of it: it is damaged, or a descriptor has two IRQs. */
  readonly rewritable: boolean;
  /** What ended the reading early. */
  readonly fault: Fault | undefined;
}

/** What a _PRS template says. */
export interface AcpiOptions {
  readonly options: DeviceOptions;
  /** What ended the reading early. */
  readonly fault: Fault | undefined;
}

function resourcesOfDescriptor(descriptor: Descriptor): AcpiResource[] {
  const { kind } = descriptor;
  if (kind === "io" || kind === "mem") {
    const hasAliases = kind === "io" && descriptor.decode === 10;
    return [
      { kind, start: descriptor.min, size: descriptor.size, ...(hasAliases && { decode: 10 }) },
    ];
  }
  const values = kind === "irq" ? descriptor.lines : descriptor.channels.slice(0, 1);
  if (values.length === 0) return [{ kind, start: 0, size: 0 }];
  const sharing = kind === "irq" && descriptor.shareable && { shareable: true };
  return values.map((start) => ({ kind, start, size: 1, ...sharing }));
}

function resourcesOf(item: TemplateItem): AcpiResource[] {
  if ("descriptor" in item) return resourcesOfDescriptor(item.descriptor);
  if (item.form !== "address-space") return [];
  const { kind, min, size, window } = item.space;
  return kind ? [{ kind, start: min, size, ...(window && { window }) }] : [];
}

/** Reads a template of current settings, as _CRS gives it. Never throws. */
export function readAcpiResources(template: Uint8Array): AcpiResources {
  const { items, fault } = splitTemplate(template);
  const perItem = items.map(resourcesOf);
  const rewritable = !fault && perItem.every(({ length }) => length <= 1);
  return { resources: perItem.flat(), rewritable, fault };
}

function choiceOf(item: TemplateItem): Tag | Descriptor | undefined {
  if (item.form === "set-mark") return item.mark;
  if (item.form === "address-space") return descriptorOfSpace(item.space);
  if (item.form === "other") return undefined;
  const { descriptor } = item;
  // Firmware lists IRQ 0 to mean "none"; the line itself is the timer's.
  if (descriptor.kind !== "irq") return descriptor;
  return { ...descriptor, lines: descriptor.lines.filter((line) => line !== 0) };
}

/** Reads a template of possible settings, as _PRS gives it. Never throws. */
export function readAcpiOptions(template: Uint8Array): AcpiOptions {
  const { items, fault } = splitTemplate(template);
  return { options: readOptions(items.flatMap((item) => choiceOf(item) ?? [])), fault };
}
