import { printable } from "@plugbus/pnp-format";
import type { JSX } from "preact";
import type { KernelState } from "../../engine/live-machine.js";
import { Badge } from "../../widgets/blocks.js";
import { LineForm } from "../../widgets/fields.js";
import { IconButton } from "../../widgets/icon.js";
import { command, perform } from "./commands.js";

export function Slots({ state: { cards } }: { state: KernelState }): JSX.Element {
  if (cards.length === 0) return <p class="hollow">This machine has no cards.</p>;
  return (
    <ul class="list slots">
      {cards.map(({ label, plugged }) => {
        const verb = plugged ? "Unplug" : "Plug in";
        return (
          <li key={label} class="row">
            <span class="grow">
              {printable(label)} {!plugged && <Badge tone="caution">out</Badge>}
            </span>
            <button
              type="button"
              aria-label={`${verb} ${printable(label)}`}
              onClick={() => command(plugged ? "unplug" : "plug", label)}
            >
              {verb}
            </button>
          </li>
        );
      })}
    </ul>
  );
}

export function OpenFileList({ state: { files } }: { state: KernelState }): JSX.Element {
  if (files.length === 0) {
    return (
      <p class="hollow">
        Click a <span class="mono">/dev</span> file in the tree to open it. Then unplug its card,
        and see what the reader is told.
      </p>
    );
  }
  return (
    <ul class="list">
      {files.map(({ id, path, waiting, results }) => (
        <li key={id} class="open-file">
          <div class="row">
            <b class="mono grow">{path}</b>
            <button
              type="button"
              aria-disabled={waiting}
              onClick={() => void perform({ type: "read", file: id })}
            >
              Read
            </button>
            <IconButton
              icon="close"
              label={`Close ${path}`}
              onClick={() => void perform({ type: "close", file: id })}
            />
          </div>
          <div class="mono" aria-live="polite">
            {results.map(({ text, failed }, index) => (
              <p key={index} class={failed ? "refusal" : ""}>
                {text}
              </p>
            ))}
            {waiting && <p class="muted">read: waiting for data…</p>}
          </div>
          <LineForm
            label={`Line to write to ${path}`}
            placeholder={path.includes("tty") ? "Text to send, such as ATI" : "Text to send"}
            button="Write"
            onSubmit={(line) => void perform({ type: "write", file: id, line })}
          />
        </li>
      ))}
    </ul>
  );
}
