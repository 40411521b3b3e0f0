import { printable } from "@plugbus/pnp-format";
import type { JSX } from "preact";
import { inspectCard, showsFirstFit } from "../../state/navigation.js";
import { Phrase, Section } from "../../widgets/blocks.js";
import { FirstFew } from "../../widgets/first-few.js";
import type { Scene } from "./pictures.js";
import { shortName } from "./problems.js";

const HEADINGS = { "left-out": "Left out", damaged: "Damaged", conflict: "", fault: "" };

export function ProblemList({ scene: { description, problems } }: { scene: Scene }): JSX.Element {
  return (
    <Section
      title="Problems"
      note={showsFirstFit.value ? "With Linux's first fit." : "As the machine is set now."}
    >
      <ol class="problems" aria-label="Problems">
        <FirstFew few={8}>
          {problems.map(({ kind, devices, text, solvable }, index) => {
            const card = description.isapnp[devices[0]?.entry ?? -1];
            return (
              <li key={index} class="problem">
                <span class="mark">{index + 1}</span>
                {HEADINGS[kind] && (
                  <h3>
                    {HEADINGS[kind]}: {printable(devices.map(shortName).join(", "))}
                  </h3>
                )}
                <p>
                  <Phrase>{text}</Phrase>.{solvable && " The solver avoids this."}
                </p>
                {kind === "damaged" && card && (
                  <button type="button" class="primary" onClick={() => inspectCard(card.label)}>
                    Inspect and repair it
                  </button>
                )}
              </li>
            );
          })}
        </FirstFew>
      </ol>
    </Section>
  );
}
