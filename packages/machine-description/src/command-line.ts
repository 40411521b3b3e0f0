import { hex, irqLine, type Resource, type ResourceKind } from "@plugbus/pnp-format";

/** The module parameters that tell a driver of a jumpered card. Each is a list, with one entry a card. */
const KIND_OF_PARAMETER = new Map<string, ResourceKind>([
  ["base", "io"],
  ["io", "io"],
  ["control", "io"],
  ["mpu", "io"],
  ["fm", "io"],
  ["mem", "mem"],
  ["irq", "irq"],
  ["dma", "dma"],
  ["dma16", "dma"],
]);

const PARAMETER = /(^|\s+)([\w-]+)\.(\w+)=([\dxa-f,]+)(?=\s|$)/gi;

/**
 * The command line with the parameters that describe a jumpered card changed to its new resources,
 * or dropped if it has none because it is taken out. A card is recognised by its base address.
 */
export function followCard(
  cmdline: string,
  before: readonly Resource[],
  after: readonly Resource[] | undefined,
): string {
  const isAt =
    (kind: ResourceKind, value: string) =>
    (resource: Resource): boolean =>
      kind === "irq"
        ? irqLine(resource.start) === irqLine(Number(value))
        : resource.start === Number(value);
  const ofKind = (all: readonly Resource[], kind: ResourceKind): Resource[] =>
    all.filter((one) => one.kind === kind);
  /** For each driver that is told of the card, the card's place in its lists. */
  const places = new Map<string, number>();
  for (const [, , module = "", name, list = ""] of cmdline.matchAll(PARAMETER)) {
    if (name !== "base" && name !== "io") continue;
    // Two cards may be on one address, and then the IRQ tells them apart.
    const irqs = new RegExp(`(?:^|\\s)${module}\\.irq=(\\S+)`).exec(cmdline)?.[1]?.split(",") ?? [];
    const matches = list
      .split(",")
      .flatMap((base, at) => (ofKind(before, "io").some(isAt("io", base)) ? at : []));
    const place =
      matches.find((at) => ofKind(before, "irq").some(isAt("irq", irqs[at] ?? ""))) ?? matches[0];
    if (place !== undefined) places.set(module, place);
  }
  if (places.size === 0) return cmdline;

  const follow = (
    word: string,
    space: string,
    module: string,
    name: string,
    list: string,
  ): string => {
    const [place, kind] = [places.get(module), KIND_OF_PARAMETER.get(name)];
    const values = list.split(",");
    const value = values[place ?? -1];
    if (place === undefined || kind === undefined || value === undefined) return word;
    if (after) {
      const position = ofKind(before, kind).findIndex(isAt(kind, value));
      if (position < 0) return word;
      const moved = ofKind(after, kind)[position];
      const start = moved?.size ? moved.start : 0;
      if (start !== Number(value))
        values[place] = start > 0 && (kind === "io" || kind === "mem") ? hex(start) : String(start);
    } else {
      values.splice(place, 1);
    }
    return values.length > 0 ? `${space}${module}.${name}=${values.join(",")}` : "";
  };
  return cmdline.replace(PARAMETER, follow).trim();
}

/** The command line, with a resource no longer among its `pnp_reserve_*` parameters. */
export function withoutReservation(cmdline: string, { kind, start, size }: Resource): string {
  const width = kind === "io" || kind === "mem" ? 2 : 1;
  const written = new RegExp(`(^|\\s+)((?:pnp\\.)?pnp[-_]reserve[-_]${kind})="?([^\\s"]*)"?`, "g");
  const without = (_: string, space: string, name: string, list: string): string => {
    const values = list.split(",");
    const isFreed = (first: number): boolean =>
      Number(values[first]) === start && (width === 1 || Number(values[first + 1]) === size);
    const kept = values.filter((_, at) => !isFreed(at - (at % width)));
    return kept.length > 0 ? `${space}${name}=${kept.join(",")}` : "";
  };
  return cmdline.replace(written, without).trim();
}
