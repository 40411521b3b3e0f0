import { formatLogEntry } from "@plugbus/machine";
import { printable } from "@plugbus/pnp-format";
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { KernelState } from "../../engine/live-machine.js";
import { Switch } from "../../widgets/fields.js";
import { useScrolledToEnd } from "../../widgets/scrolling.js";

export function Log({ state: { log } }: { state: KernelState }): JSX.Element {
  const showsDebug = useSignal(false);
  const entries = log.filter(({ level }) => showsDebug.value || level !== "debug");
  const box = useScrolledToEnd(entries.length);
  return (
    <div class="console">
      <div ref={box} class="console-text" role="log" aria-label="Kernel log" tabIndex={0}>
        {entries.map((entry, index) => (
          <p key={index} class={entry.level}>
            {printable(formatLogEntry(entry))}
            {(entry.level === "warn" || entry.level === "error") && <b> ({entry.level})</b>}
          </p>
        ))}
      </div>
      <Switch label="Debug lines" state={showsDebug} />
    </div>
  );
}
