// Linux lists a device's options after it has corrected them. A rebuilt card must state what the
// real one does, or a kernel that reads it would correct them a second time.
import type { Tag } from "@plugbus/pnp-format";

const WAVETABLE = /^CTL002[123]$/;
const WAVETABLE_OFFSETS = [0x400, 0x800];
const SOUND_BLASTER = /^CTL00(?:01|31|4[1-5])$/;
const FM_WIDENING = 0x70;
const MIDI_WITH_OPTIONAL_IRQ = /^(?:ADS7181|AZT0002)$/;

/** The AWE wavetable declares one port range and uses three. */
export function isWavetable(id: string): boolean {
  return WAVETABLE.test(id);
}

/** Rewrites each port range of a dependent set, given the ranges before it in that set. */
function mapSetPorts(
  tags: readonly Tag[],
  rewrite: (port: Tag & { min: number; max: number }, earlier: readonly number[]) => Tag[],
): Tag[] {
  let earlier: number[] | undefined;
  return tags.flatMap((tag) => {
    if (tag.type === "start-dependent") earlier = [];
    if (tag.type === "end-dependent") earlier = undefined;
    if (tag.type !== "io" || !earlier) return tag;
    const rewritten = rewrite(tag, earlier);
    earlier.push(tag.min);
    return rewritten;
  });
}

/** Linux offers every set of these devices a second time, with the IRQ optional. */
function withoutRepeatedSets(tags: readonly Tag[]): readonly Tag[] {
  const starts = [...tags.keys()].filter((at) => tags[at]?.type === "start-dependent");
  const [first = 0] = starts;
  const middle = starts[starts.length / 2];
  if (middle === undefined) return tags;
  const end = tags.findIndex(({ type }) => type === "end-dependent");
  const needs = (from: number, to: number): string =>
    JSON.stringify(tags.slice(from, to).filter(({ type }) => type !== "start-dependent"));
  return needs(first, middle) === needs(middle, end) ? tags.toSpliced(middle, end - middle) : tags;
}

export function withoutQuirks(ids: readonly string[], tags: readonly Tag[]): readonly Tag[] {
  if (ids.some(isWavetable)) {
    return mapSetPorts(tags, (port, [base = NaN]) =>
      WAVETABLE_OFFSETS.includes(port.min - base) ? [] : [port],
    );
  }
  if (ids.some((id) => SOUND_BLASTER.test(id))) {
    return mapSetPorts(tags, (port, earlier) => [
      earlier.length === 2 && port.max === port.min + FM_WIDENING
        ? { ...port, max: port.min }
        : port,
    ]);
  }
  return ids.some((id) => MIDI_WITH_OPTIONAL_IRQ.test(id)) ? withoutRepeatedSets(tags) : tags;
}
