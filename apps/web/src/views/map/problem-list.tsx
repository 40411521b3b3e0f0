import type { JSX } from "preact";
import { applyFix } from "../../editing/edits.js";
import { inspectCard } from "../../state/navigation.js";
import { isPlanning } from "../../state/results.js";
import { change, problems as yamlProblems } from "../../state/work.js";
import { FirstFew } from "../../widgets/first-few.js";
import { capitalised } from "../../words.js";
import type { Scene } from "./pictures.js";
import { shortName, type Fix } from "./problems.js";

const HEADINGS = {
  conflict: "Conflict",
  "left-out": "Left out",
  damaged: "Damaged",
  setting: "To change",
};

function apply({ text, changes }: Fix): void {
  change((now) => applyFix(now, changes), `Done: ${text}.`);
}

export function ProblemList({ scene: { description, problems } }: { scene: Scene }): JSX.Element {
  // A fix is for the machine that was planned, and for no other.
  const isStale = isPlanning.value || yamlProblems.value.length > 0;
  return (
    <ol class="problems" aria-label="Problems">
      <FirstFew few={3}>
        {problems.map(({ kind, devices, text, fixes, solvable }, index) => {
          const card = description.isapnp[devices[0]?.entry ?? -1];
          return (
            <li key={index} class="problem">
              <span class="mark">{index + 1}</span>
              <h2>
                {HEADINGS[kind]}: {devices.map(shortName).join(", ")}
              </h2>
              <p>
                {text}.{solvable && " The solver avoids this."}
              </p>
              <div class="row wrap">
                {fixes.map((fix, rank) => (
                  <button
                    key={fix.text}
                    type="button"
                    class={rank === 0 ? "primary" : ""}
                    disabled={isStale}
                    onClick={() => apply(fix)}
                  >
                    {capitalised(fix.text)}
                  </button>
                ))}
                {kind === "damaged" && card && (
                  <button type="button" class="primary" onClick={() => inspectCard(card.label)}>
                    Inspect and repair it
                  </button>
                )}
              </div>
            </li>
          );
        })}
      </FirstFew>
    </ol>
  );
}
