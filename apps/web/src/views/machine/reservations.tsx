import type { MachineDescription } from "@plugbus/machine-description";
import { formatRange, type Resource } from "@plugbus/pnp-format";
import { boardReservations } from "@plugbus/resource-solver";
import type { JSX } from "preact";
import { reserve } from "../../editing/edits.js";
import { withChanges } from "../../editing/write-back.js";
import type { Project } from "../../project/project.js";
import { attempt, change } from "../../state/work.js";
import { TextField } from "../../widgets/fields.js";
import { IconButton } from "../../widgets/icon.js";
import { lineCount } from "../map/lines.js";

interface Props {
  readonly description: MachineDescription;
}

function free(project: Project, resource: Resource): Project {
  return withChanges(project, [{ type: "free", resource }]);
}

function Lines({
  description: { reserved, board },
  kind,
}: Props & { kind: "irq" | "dma" }): JSX.Element {
  const title = kind.toUpperCase();
  const has = (list: readonly Resource[], start: number): boolean =>
    list.some((held) => held.kind === kind && held.start === start);
  const lines = [...Array(lineCount(board, kind)).keys()].filter(
    (line) => !has(boardReservations(board === "xt" ? board : undefined), line),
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

function Ranges({ description: { reserved }, kind }: Props & { kind: "io" | "mem" }): JSX.Element {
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
              {formatRange(range.start, range.size)}
              <IconButton
                icon="close"
                label={`Free ${formatRange(range.start, range.size)}`}
                onClick={() => change((now) => free(now, range))}
              />
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}

export function Reservations({ description }: Props): JSX.Element {
  return (
    <>
      <Lines description={description} kind="irq" />
      <Lines description={description} kind="dma" />
      <Ranges description={description} kind="io" />
      <Ranges description={description} kind="mem" />
    </>
  );
}
