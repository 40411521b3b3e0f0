import {
  IsaPnpValue,
  type Descriptor,
  type Resource,
  type ResourceKind,
} from "@plugbus/pnp-format";

/** The value in one of a device's resource slots. Every `Resource` is one. */
export interface Setting {
  readonly kind: ResourceKind | "bus";
  readonly start: number;
  /** 0 for a slot that is switched off. It still counts as the k-th of its kind. */
  readonly size: number;
  /** A range that a bridge passes on to other devices and does not hold itself. */
  readonly window?: boolean | undefined;
  /** For ports that no option describes: with 10, they also answer every 0x400 ports. */
  readonly decode?: 10 | 16 | undefined;
  /** An IRQ that other devices which say the same may use too. */
  readonly shareable?: boolean | undefined;
}

export function switchedOff(kind: ResourceKind): Setting {
  return { kind, start: kind === "dma" ? IsaPnpValue.noDma : 0, size: 0 };
}

/** The setting that puts a descriptor's resource at `start`. */
export function settingAt(descriptor: Descriptor, start: number): Setting {
  const { kind } = descriptor;
  if (kind === "io" || kind === "mem") return { kind, start, size: descriptor.size };
  return kind === "irq" && descriptor.shareable
    ? { kind, start, size: 1, shareable: true }
    : { kind, start, size: 1 };
}

/** Whether the setting keeps something from other devices. */
export function isHeld(setting: Setting): setting is Setting & Resource {
  return setting.size > 0 && setting.kind !== "bus" && !setting.window;
}

/** Pairs the k-th of `items` of each kind with the k-th of `others` of that kind. */
export function pairByKind<Item extends { kind: string }, Other extends { kind: string }>(
  items: readonly Item[],
  others: readonly Other[],
): [Item, Other | undefined][] {
  const unpaired = [...others];
  return items.map((item) => {
    const position = unpaired.findIndex((other) => other.kind === item.kind);
    return [item, position < 0 ? undefined : unpaired.splice(position, 1)[0]];
  });
}
