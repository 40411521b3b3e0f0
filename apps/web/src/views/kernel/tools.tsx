import { formatMistake, type Mistake } from "@plugbus/lab";
import { printable } from "@plugbus/pnp-format";
import { signal } from "@preact/signals";
import type { JSX } from "preact";
import type { KernelState } from "../../engine/live-machine.js";
import { lastSound, removeDisk } from "../../state/media.js";
import { Callout } from "../../widgets/blocks.js";
import { play, secondsOf } from "../../widgets/speaker.js";
import { Tabs } from "../../widgets/tabs.js";
import { FileBrowser } from "./file-browser.js";
import { Log } from "./log.js";
import { Shell } from "./shell.js";
import { TimelineView } from "./timeline.js";

const TOOLS = { shell: Shell, timeline: TimelineView, log: Log, files: FileBrowser };
export const tool = signal<keyof typeof TOOLS>("shell");

export function Mistakes({ mistakes }: { mistakes: readonly Mistake[] }): JSX.Element | null {
  if (mistakes.length === 0) return null;
  return (
    <Callout tone={mistakes.some(({ kind }) => kind === "error") ? "bad" : "caution"}>
      <ul class="remarks" aria-label="Hints and errors">
        {mistakes.map((mistake, index) => (
          <li key={index}>{printable(formatMistake(mistake))}</li>
        ))}
      </ul>
    </Callout>
  );
}

function Media({ state }: { state: KernelState }): JSX.Element {
  const clips = lastSound.value;
  return (
    <>
      {[...state.disks].map(([name, place]) => (
        <p key={name} class="row" data-disk={name}>
          <span>
            <b>{printable(name)}</b> {printable(place)}.{" "}
            <span class="muted">Writes go to a copy, which lasts until the next start.</span>
          </span>
          <button type="button" onClick={() => removeDisk(name)}>
            Take out the disk
          </button>
        </p>
      ))}
      {clips.length > 0 && (
        <p class="row">
          The sound card played {secondsOf(clips).toFixed(2)} s at {clips[0]?.rate} Hz.
          <button type="button" onClick={() => play(clips)}>
            Play it again
          </button>
        </p>
      )}
    </>
  );
}

interface ToolsProps {
  readonly state: KernelState;
  /** Commands for the shell to offer. */
  readonly examples?: readonly string[] | undefined;
}

/** The ways to look into a running machine, with what its hardware has to say above them. */
export function Tools({ state, examples }: ToolsProps): JSX.Element {
  const Tool = TOOLS[tool.value];
  return (
    <div class="stack">
      <Mistakes mistakes={state.mistakes} />
      <Media state={state} />
      <Tabs
        label="Tools"
        class="segmented"
        tabs={[
          ["shell", "Shell"],
          ["timeline", "Timeline"],
          ["log", "Log"],
          ["files", "/sys"],
        ]}
        selected={tool.value}
        onSelect={(key) => (tool.value = key)}
      >
        <Tool state={state} examples={examples} />
      </Tabs>
    </div>
  );
}
