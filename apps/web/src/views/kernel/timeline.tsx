import { printable } from "@plugbus/pnp-format";
import { signal } from "@preact/signals";
import type { JSX } from "preact";
import type { KernelState } from "../../engine/live-machine.js";
import type { TimelineEntry } from "../../engine/timeline.js";
import { Switch } from "../../widgets/fields.js";
import { useScrolledToEnd } from "../../widgets/scrolling.js";

const ROWS_SHOWN = 400;
const KIND_NAMES: Record<TimelineEntry["kind"], string> = {
  port: "port",
  irq: "IRQ",
  dma: "DMA",
  log: "log",
  hint: "hint",
  command: "shell",
};
const FILTERS = (
  [
    ["port", "Ports"],
    ["irq", "Interrupts"],
    ["dma", "DMA"],
    ["log", "Log"],
  ] as const
).map(([kind, label]) => ({ kind, label, isShown: signal(true) }));
const search = signal("");

export function TimelineView({ state }: { state: KernelState }): JSX.Element {
  const hidden: string[] = FILTERS.filter(({ isShown }) => !isShown.value).map(({ kind }) => kind);
  const wanted = search.value.trim().toLowerCase();
  const matching = state.timeline.filter(
    ({ kind, device, text }) =>
      !hidden.includes(kind) && `${device} ${text}`.toLowerCase().includes(wanted),
  );
  const box = useScrolledToEnd(matching);
  return (
    <div class="console timeline">
      <div ref={box} class="console-text" role="region" aria-label="Timeline events" tabIndex={0}>
        <table>
          <thead>
            <tr>
              <th scope="col">Time, ms</th>
              <th scope="col">Kind</th>
              <th scope="col">Device</th>
              <th scope="col">
                Event{matching.length > ROWS_SHOWN && ` (the last ${ROWS_SHOWN} that match)`}
              </th>
            </tr>
          </thead>
          <tbody>
            {matching.slice(-ROWS_SHOWN).map(({ time, kind, device, text }, index) => (
              <tr key={index} data-kind={kind}>
                <td>{(time / 1000).toFixed(3)}</td>
                <td>{KIND_NAMES[kind]}</td>
                <td>{printable(device)}</td>
                <td>{printable(text)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <div class="row timeline-filters">
        {FILTERS.map(({ kind, label, isShown }) => (
          <Switch key={kind} label={label} state={isShown} />
        ))}
        <input
          type="text"
          aria-label="Filter the timeline"
          placeholder="A device, register or port"
          value={search.value}
          onInput={(event) => (search.value = event.currentTarget.value)}
        />
      </div>
    </div>
  );
}
