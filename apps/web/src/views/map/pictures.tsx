import type { MapEntry, Plan } from "@plugbus/machine";
import type { MachineDescription } from "@plugbus/machine-description";
import { formatRange, hex } from "@plugbus/pnp-format";
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { classes } from "../../widgets/classes.js";
import { ownerOfEntry } from "../owners.js";
import { addressRows, type AddressRow, type AddressSpace, type Segment } from "./address-rows.js";
import { lineCount } from "./lines.js";
import { marksAt, shortName, type Problem } from "./problems.js";

export interface Scene {
  readonly description: MachineDescription;
  readonly plan: Plan;
  readonly problems: readonly Problem[];
}

const SPACES: Record<"io" | "mem", AddressSpace> = {
  io: { rowSize: 0x100, from: 0x100, to: 0x400 },
  mem: { rowSize: 0x20000, from: 0xc0000, to: 0x100000 },
};

function holderName({ plan }: Scene, entry: MapEntry): string {
  const device = plan.devices[entry.device ?? -1];
  return device ? shortName(device) : entry.holder.replace(/^the | hardware$/, "");
}

function Marks({ numbers }: { numbers: readonly number[] }): JSX.Element | null {
  if (numbers.length === 0) return null;
  return (
    <span class="mark">
      <span class="unseen">problem </span>
      {numbers.length > 2 ? `${numbers[0] ?? ""}…` : numbers.join(",")}
    </span>
  );
}

/** A tile for each interrupt line or DMA channel. */
export function LinePicture({ scene, kind }: { scene: Scene; kind: "irq" | "dma" }): JSX.Element {
  const { description, plan, problems } = scene;
  const entries = plan.map.filter((entry) => entry.kind === kind);
  const lines = new Set([
    ...Array(lineCount(description.board, kind)).keys(),
    ...entries.map(({ start }) => start),
  ]);
  return (
    <ul class="tiles">
      {Array.from(lines, (start) => {
        const holders = entries.filter((entry) => entry.start === start);
        const marks = marksAt(problems, { kind, start, size: 1 });
        return (
          <li
            key={start}
            class={classes("tile", marks.length > 0 && "marked")}
            data-line={`${kind} ${start}`}
          >
            <span class="tile-number">{start}</span>
            <Marks numbers={marks} />
            {holders.length === 0 && <span class="holder free">free</span>}
            {holders.map((entry, index) => {
              const { letter, paint } = ownerOfEntry(description, plan, entry);
              return (
                <span key={index} class={`holder ${paint}`} title={entry.holder}>
                  <b>{letter}</b> <span>{holderName(scene, entry)}</span>
                </span>
              );
            })}
          </li>
        );
      })}
    </ul>
  );
}

function captionOf({ entry, start, end, isAlias }: Segment): string {
  const own = `${formatRange(entry.start, entry.size)}: ${entry.holder}`;
  return isAlias ? `${formatRange(start, end - start)} is an alias of ${own}` : own;
}

/** Rows of addresses, to scale. The table of owners says the same in words. */
export function AddressPicture({ scene, kind }: { scene: Scene; kind: "io" | "mem" }): JSX.Element {
  const { description, plan, problems } = scene;
  const pointedAt = useSignal<Segment | null>(null);
  const space = SPACES[kind];
  const rows = addressRows(
    plan.map.filter((entry) => entry.kind === kind),
    space,
  );
  const share = (size: number): string => `${(100 * size) / space.rowSize}%`;

  /** An alias is part of a problem only where it meets a real range that is. */
  function marksOf({ entry, start, end, isAlias }: Segment, { segments }: AddressRow): number[] {
    const met = segments.filter((real) => !real.isAlias && real.start < end && start < real.end);
    return marksAt(problems, entry).filter(
      (mark) => !isAlias || met.some((real) => marksAt(problems, real.entry).includes(mark)),
    );
  }

  function block(segment: Segment, row: AddressRow, key: number): JSX.Element {
    const { entry, start, end, isAlias, lane } = segment;
    const { letter, paint } = ownerOfEntry(description, plan, entry);
    const marks = marksOf(segment, row);
    const numbered = row.segments.slice(0, key).flatMap((earlier) => marksOf(earlier, row));

    return (
      <div
        key={key}
        class={classes("block", paint, isAlias && "alias", marks.length > 0 && "marked")}
        style={{ left: share(start - row.start), width: share(end - start), "--lane": lane }}
        title={captionOf(segment)}
        onPointerEnter={() => (pointedAt.value = segment)}
      >
        <span class="block-label">
          <b>{letter}</b> <span>{holderName(scene, entry)}</span>
        </span>
        <Marks numbers={marks.filter((mark) => !numbered.includes(mark))} />
      </div>
    );
  }

  const shown = pointedAt.value && plan.map.includes(pointedAt.value.entry) && pointedAt.value;
  return (
    <figure class={`addresses ${kind}`}>
      <div role="img" aria-label="A picture of the ranges that are listed under Owners">
        <div class="address-row ruler">
          <span />
          <div>
            {[0, 1, 2, 3].map((quarter) => (
              <span key={quarter}>+{hex((quarter * space.rowSize) / 4)}</span>
            ))}
          </div>
        </div>
        {rows.map((row) => (
          <div key={row.start} class="address-row">
            <span title={[row.start, ...row.repeats].map((at) => hex(at)).join(", ")}>
              {hex(row.start, 3)}
              {row.repeats.length > 0 && <small> ×{row.repeats.length + 1}</small>}
            </span>
            <div class="track" style={{ "--lanes": row.lanes }}>
              {row.segments.map((segment, index) => block(segment, row, index))}
            </div>
          </div>
        ))}
      </div>
      <figcaption class="muted">
        {shown ? captionOf(shown) : "Point at a range, or tap it, to see whose it is."}
      </figcaption>
    </figure>
  );
}
