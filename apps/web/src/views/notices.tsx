import type { JSX } from "preact";
import { showYaml, view } from "../state/navigation.js";
import { complaint, confirmation } from "../state/notices.js";
import { bootWith, runningCode } from "../state/results.js";
import { unsaved } from "../state/saving.js";
import { good, problems } from "../state/work.js";
import { Callout } from "../widgets/blocks.js";
import { IconButton } from "../widgets/icon.js";

export function Notices(): JSX.Element {
  return (
    <>
      <div class="banners" role="alert">
        {complaint.value && (
          <Callout tone={complaint.value.tone}>
            <div>
              <b>{complaint.value.title}</b>
              <p class="lines">{complaint.value.detail}</p>
            </div>
            <IconButton icon="close" label="Dismiss" onClick={() => (complaint.value = null)} />
          </Callout>
        )}
        {unsaved.value !== null && (
          <Callout tone="caution">
            <div>
              <b>Your work is not being saved in this browser. Export it to keep it.</b>
              <p>{unsaved.value}</p>
            </div>
          </Callout>
        )}
        {runningCode.value && view.value !== "lab" && (
          <Callout tone="good">
            <p>The machine is running your code from the lab.</p>
            <button type="button" onClick={() => bootWith(null)}>
              Stop
            </button>
          </Callout>
        )}
      </div>
      <div class="toast" aria-live="polite">
        {confirmation.value && <p>{confirmation.value}</p>}
      </div>
    </>
  );
}

/** Says why a view does not follow the text. */
export function StaleNote(): JSX.Element | null {
  if (problems.value.length === 0 || !good.value) return null;
  return (
    <Callout tone="caution">
      <p>The YAML has a problem, so this is the last machine that had none.</p>
      <button type="button" onClick={showYaml}>
        Show the problem
      </button>
    </Callout>
  );
}
