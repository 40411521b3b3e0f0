import type { Resource } from "@plugbus/pnp-format";
import { boardReservations } from "@plugbus/resource-solver";
import type { JSX } from "preact";
import { free, reserve, written } from "../../editing/edits.js";
import { attempt, change } from "../../state/work.js";
import { TextField } from "../../widgets/fields.js";
import { IconButton } from "../../widgets/icon.js";

interface Props {
  readonly reserved: readonly Resource[];
}

function Lines({ reserved, kind }: Props & { kind: "irq" | "dma" }): JSX.Element {
  const title = kind.toUpperCase();
  const has = (list: readonly Resource[], start: number): boolean =>
    list.some((held) => held.kind === kind && held.start === start);
  const lines = [...Array(kind === "irq" ? 16 : 8).keys()].filter(
    (line) => !has(boardReservations(), line),
  );
  const toggle = (start: number): void =>
    change((now) =>
      has(reserved, start)
        ? free(now, { kind, start, size: 1 })
        : reserve(now, kind, String(start)),
    );
  return (
    <div class="field">
      <span class="label">{title}</span>
      <div class="toggles">
        {lines.map((line) => (
          <button
            key={line}
            type="button"
            aria-label={`Reserve ${title} ${line}`}
            aria-pressed={has(reserved, line)}
            onClick={() => toggle(line)}
          >
            {line}
          </button>
        ))}
      </div>
    </div>
  );
}

function Ranges({ reserved, kind }: Props & { kind: "io" | "mem" }): JSX.Element {
  const ranges = reserved.filter((held) => held.kind === kind);
  return (
    <div class="ranges">
      <TextField
        label={kind === "io" ? "Ports" : "Memory"}
        class="mono"
        value=""
        placeholder={`Add a range, such as ${kind === "io" ? "0x2e8-0x2ef" : "0xc8000-0xcbfff"}`}
        onCommit={(range) => attempt((now) => reserve(now, kind, range))}
      />
      {ranges.length > 0 && (
        <ul class="chips">
          {ranges.map((range, index) => (
            <li key={index}>
              {written(range)}
              <IconButton
                icon="close"
                label={`Free ${written(range)}`}
                onClick={() => change((now) => free(now, range))}
              />
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}

export function Reservations({ reserved }: Props): JSX.Element {
  return (
    <>
      <Lines reserved={reserved} kind="irq" />
      <Lines reserved={reserved} kind="dma" />
      <Ranges reserved={reserved} kind="io" />
      <Ranges reserved={reserved} kind="mem" />
    </>
  );
}
