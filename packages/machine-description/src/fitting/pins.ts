import { blasterLayout, blasterTypeOf, isMidiPort } from "@plugbus/catalogue";
import { descriptorsOfSet } from "@plugbus/pnp-format";
import type { Card, Descriptor, DeviceOptions, Resource } from "@plugbus/pnp-format";
import { pinOf } from "@plugbus/resource-solver";
import type { KeyPath } from "@plugbus/text-input";
import type { BlasterPin, CardPin } from "../sections/card-pin.js";
import type { Pin } from "../sections/device.js";
import { refuse, warn, type Source } from "../source.js";

type Letter = keyof BlasterPin["blaster"];
type Layout = Record<Letter, number>;

const FIELDS = [
  ["A", "io", "Sound Blaster port"],
  ["P", "io", "MIDI port"],
  ["I", "irq", "IRQ"],
  ["D", "dma", "8-bit DMA channel"],
  ["H", "dma", "16-bit DMA channel"],
] as const;

export const NOT_A_BLASTER = "a BLASTER string pins only a Sound Blaster or a compatible card";

/** An H below 4 repeats D: the card runs with no 16-bit channel. */
export function lacks16BitChannel({ blaster: { H } }: BlasterPin): boolean {
  return H !== undefined && H < 4;
}

/** Puts each field of a BLASTER string at the position that the card has for it. */
export function blasterPin(
  written: BlasterPin,
  layout: Layout,
  path: KeyPath,
  source: Source,
): Pin {
  const pin: Record<Resource["kind"], (number | null)[]> = { io: [], mem: [], irq: [], dma: [] };
  for (const [letter, kind, title] of FIELDS) {
    const value = written.blaster[letter];
    if (value === undefined || (letter === "H" && lacks16BitChannel(written))) continue;
    if (layout[letter] < 0) refuse(source, path, `the card has no ${title}; leave out ${letter}`);
    while (pin[kind].length < layout[letter]) pin[kind].push(null);
    pin[kind][layout[letter]] = value;
  }
  return pin;
}

function startsOf(descriptor: Descriptor): readonly number[] {
  if (descriptor.kind === "irq") return descriptor.lines;
  return descriptor.kind === "dma" ? descriptor.channels : [descriptor.min];
}

function layoutOf(options: DeviceOptions, set: number): Layout {
  const lowest = descriptorsOfSet(options, set).map((descriptor) => ({
    kind: descriptor.kind,
    start: startsOf(descriptor)[0] ?? 0,
    size: "size" in descriptor ? descriptor.size : 1,
  }));
  return blasterLayout(lowest, options);
}

/** The owner who pins a sound card to "0x220, 7, 1" means the values that games see. */
function aimedAtBlaster(pin: Pin, options: DeviceOptions, path: KeyPath, source: Source): Pin {
  const layout = layoutOf(options, 0);
  const aimed = { ...pin };
  for (const [letter, kind, title] of FIELDS) {
    const [value = null, ...more] = pin[kind];
    if (!"AD".includes(letter) || layout[letter] < 1 || value === null || more.length > 0) continue;
    if (kind === "io" && (value < 0x200 || value >= 0x300)) continue;
    aimed[kind] = [...Array<null>(layout[letter]).fill(null), value];
    const other = `to pin the card's first ${kind} instead, write [VALUE, any]`;
    warn(source, [...path, kind], `this is taken as the ${title} that games use; ${other}`);
  }
  return aimed;
}

/** The pin of each logical device that a pin on the whole card concerns. */
export function pnpPins(
  written: CardPin | undefined,
  { devices }: Card,
  path: KeyPath,
  source: Source,
): Record<number, Pin> {
  if (!written) return {};
  if (written === true)
    refuse(source, path, "a Plug and Play card has no jumpers; give the values");
  const audio = devices.findIndex(({ ids }) => blasterTypeOf(ids) !== undefined);
  const options = devices[audio]?.options;
  if (!("blaster" in written)) {
    return { 0: options && audio === 0 ? aimedAtBlaster(written, options, path, source) : written };
  }
  if (!options) refuse(source, path, NOT_A_BLASTER);

  const { P, ...fields } = written.blaster;
  const midi = devices.findIndex(({ ids }) => isMidiPort(ids));
  const isMidiApart = P !== undefined && midi >= 0 && layoutOf(options, 0).P < 0;
  const own = isMidiApart ? { blaster: fields } : written;
  let set: number | undefined;
  if (lacks16BitChannel(written) && layoutOf(options, 0).H >= 0) {
    set = options.priorities.findIndex((_, at) => layoutOf(options, at).H < 0);
    if (set < 0)
      refuse(source, path, "the card always takes a 16-bit DMA channel; write H5, H6 or H7");
  }
  return {
    [audio]: { ...blasterPin(own, layoutOf(options, set ?? 0), path, source), set },
    ...(isMidiApart && { [midi]: pinOf([{ kind: "io", start: P, size: 2 }]) }),
  };
}
