import type { JumperedCardEntry } from "@plugbus/machine-description";
import type { Descriptor, Resource } from "@plugbus/pnp-format";
import { readRange } from "@plugbus/text-input";
import type { JSX } from "preact";
import { setJumpers, written } from "../../editing/edits.js";
import type { Project } from "../../project/project.js";
import { attempt, change } from "../../state/work.js";
import { SelectField, TextField } from "../../widgets/fields.js";

export const SLOT_IRQS = [3, 4, 5, 6, 7, 9, 10, 11, 12, 14, 15];
const SLOT_CHANNELS = [0, 1, 2, 3, 5, 6, 7];
const TITLES = { io: "Ports", mem: "Memory", irq: "IRQ", dma: "DMA" };

function placesOf(descriptor: Descriptor): Resource[] {
  const { kind } = descriptor;
  if ("min" in descriptor) return [{ kind, start: descriptor.min, size: descriptor.size }];
  const starts = "lines" in descriptor ? descriptor.lines : descriptor.channels;
  return starts.map((start) => ({ kind, start, size: 1 }));
}

/** Where the jumpers can put the n-th resource of a kind. Empty if any address may be typed. */
function choicesFor({ settings }: JumperedCardEntry, held: Resource, nth: number): string[] {
  const { kind } = held;
  const listed = settings.priorities.flatMap((_, set) => {
    const ofKind = settings.entries.filter(
      (own) => own.set === set && own.descriptor.kind === kind,
    );
    return ofKind[nth] ? placesOf(ofKind[nth].descriptor) : [];
  });
  const usual = { irq: SLOT_IRQS, dma: SLOT_CHANNELS, io: [], mem: [] }[kind];
  const places = listed.length > 0 ? listed : usual.map((start) => ({ kind, start, size: 1 }));
  if (places.length === 0) return [];
  return [...new Set([held, ...places].sort((a, b) => a.start - b.start).map(written))];
}

/** A lone address moves a range without changing its length. */
function movedTo(held: Resource, typed: string): string {
  const reading = readRange(typed, held.kind === "io" ? "io" : "mem");
  const isLone = "value" in reading && reading.value.size === 1;
  return isLone ? written({ ...held, start: reading.value.start }) : typed;
}

export function Jumpers({ card, index }: { card: JumperedCardEntry; index: number }): JSX.Element {
  const fields = card.resources.map((held, position) => {
    const { kind } = held;
    const ofKind = card.resources.filter((other) => other.kind === kind);
    const nth = ofKind.indexOf(held);
    const options = choicesFor(card, held, nth);
    const setTo = (value: string) => (now: Project) =>
      setJumpers(now, index, kind, ofKind.map(written).with(nth, value));
    const shared = {
      label: ofKind.length > 1 ? `${TITLES[kind]} ${nth + 1}` : TITLES[kind],
      owner: card.label,
      class: `mono inline ${kind}`,
      value: written(held),
    };
    return options.length > 0 ? (
      <SelectField
        key={position}
        {...shared}
        options={options}
        onSelect={(value) => change(setTo(value))}
      />
    ) : (
      <TextField
        key={position}
        {...shared}
        onCommit={(value) => attempt(setTo(movedTo(held, value)))}
      />
    );
  });
  return <div class="row wrap">{fields}</div>;
}
