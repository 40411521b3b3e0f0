import type { JSX } from "preact";
import logo from "../logo.svg";
import { dialog, showView, showYaml } from "../state/navigation.js";
import { booted, isBooting, isPlanning, planned } from "../state/results.js";
import { canRedo, canUndo, problems, redo, undo } from "../state/work.js";
import type { Tone } from "../widgets/blocks.js";
import { Icon, IconButton, type IconName } from "../widgets/icon.js";
import { count } from "../words.js";
import { tally } from "./map/problems.js";

function status(): [Tone, IconName, string] {
  const errors = problems.value.length;
  if (errors > 0) return ["bad", "warning", `${count(errors, "problem")} in the YAML`];
  if (isPlanning.value) return ["plain", "wait", "Planning…"];
  const plan = planned.value?.value?.present;
  if (!plan) return ["bad", "warning", "Not planned"];
  if (!plan.complete) return ["bad", "warning", tally(plan)];
  if (isBooting.value) return ["plain", "wait", "Booting…"];
  return booted.value?.value
    ? ["good", "check", `Booted · ${tally(plan)}`]
    : ["bad", "warning", "Did not boot"];
}

function showCause(): void {
  if (problems.value.length > 0) showYaml();
  else showView(booted.value?.error === undefined ? "map" : "kernel");
}

export function Header(): JSX.Element {
  const [tone, icon, text] = status();
  return (
    <header class="top">
      <h1>
        <img src={logo} alt="" width="28" height="28" />
        plugbus <span>workbench</span>
      </h1>
      <p class="tagline">Build an ISA PC, boot it, see the conflicts, pull a card.</p>
      <div class="status" role="status">
        <button type="button" class={tone} onClick={showCause}>
          <Icon name={icon} />
          {text}
        </button>
      </div>
      <div class="row history">
        <IconButton icon="undo" label="Undo" disabled={!canUndo.value} onClick={undo} />
        <IconButton icon="redo" label="Redo" disabled={!canRedo.value} onClick={redo} />
      </div>
      <div class="row files">
        <button type="button" onClick={() => (dialog.value = "open")}>
          <Icon name="folder" />
          Open
        </button>
        <button type="button" onClick={() => (dialog.value = "export")}>
          <Icon name="share" />
          Export
        </button>
        <a class="button" href="manual/docs/workbench.html" target="_blank">
          <Icon name="book" />
          Manual
        </a>
      </div>
    </header>
  );
}
