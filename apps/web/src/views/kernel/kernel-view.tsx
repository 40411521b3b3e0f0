import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { boot, booted, isBooting } from "../../state/results.js";
import { good } from "../../state/work.js";
import { Empty, Remarks, Section } from "../../widgets/blocks.js";
import { count } from "../../words.js";
import { StaleNote } from "../notices.js";
import { command, perform } from "./commands.js";
import { DeviceTree } from "./device-tree.js";
import { OpenFileList, Slots } from "./slots.js";
import { tool, Tools } from "./tools.js";

export function NotBooted(): JSX.Element {
  const error = isBooting.value ? undefined : booted.value?.error;
  if (error === undefined) return <Empty title="Booting…" />;
  return (
    <Empty title="This machine does not boot">
      <p>{error}</p>
    </Empty>
  );
}

export function KernelView(): JSX.Element {
  const tools = useRef<HTMLDivElement>(null);
  const state = booted.value?.value?.state;
  if (!state) return <NotBooted />;
  const isSuspended = state.power === "suspended";
  const bound = state.devices.filter(({ driver }) => driver !== null).length;

  function browse(path: string): void {
    tool.value = "files";
    void perform({ type: "browse", path });
    tools.current?.scrollIntoView({ block: "nearest" });
  }

  return (
    <div class="page stack">
      <StaleNote />
      <div class="verdict">
        <div>
          <h2>{isBooting.value ? "Booting the change…" : `The kernel is ${state.power}`}</h2>
          <p class="muted">
            {bound} of {count(state.devices.length, "device")} bound. What you do here lasts until
            the machine is next changed.
          </p>
        </div>
        <div class="row">
          <button type="button" onClick={() => command(isSuspended ? "resume" : "suspend")}>
            {isSuspended ? "Resume" : "Suspend"}
          </button>
          <button type="button" onClick={() => good.value && boot(good.value)}>
            Start afresh
          </button>
        </div>
      </div>
      <Remarks tone="bad" phrases={state.faults} />
      <div class="kernel-columns">
        <Section title="Device tree" note="Click a device to bind or unbind it.">
          <DeviceTree state={state} onBrowse={browse} />
        </Section>
        <div class="stack">
          <Section title="Slots">
            <Slots state={state} />
          </Section>
          <Section title="Open files">
            <OpenFileList state={state} />
          </Section>
        </div>
      </div>
      <div ref={tools}>
        <Tools state={state} />
      </div>
    </div>
  );
}
