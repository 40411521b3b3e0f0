// What to do, from the best plan.
import type { Change, ChecklistItem, Plan } from "@plugbus/machine";
import { printable } from "@plugbus/pnp-format";
import type { JSX } from "preact";
import { withChanges } from "../../editing/write-back.js";
import { isPlanning } from "../../state/results.js";
import { change, problems } from "../../state/work.js";
import { Phrase, Section } from "../../widgets/blocks.js";
import { FirstFew } from "../../widgets/first-few.js";
import { Icon } from "../../widgets/icon.js";
import { capitalised } from "../../words.js";
import { ownerAt, Swatch } from "../owners.js";
import type { Scene } from "./pictures.js";
import { remediesIn, shortName, tally } from "./problems.js";

const METHODS: Record<ChecklistItem["method"], string> = {
  jumpers: "on the card",
  "set-up program": "with its set-up program",
  BIOS: "in the BIOS set-up",
  "EISA configuration utility": "with the EISA configuration utility",
};

interface ApplyProps {
  readonly changes: readonly Change[];
  readonly done: string;
  readonly label?: string;
  readonly class?: string;
  readonly children: string;
}

function Apply({ changes, done, label, ...button }: ApplyProps): JSX.Element {
  // Advice is for the machine that was planned, and for no other.
  const isStale = (): boolean => isPlanning.value || problems.value.length > 0;
  return (
    <button
      {...button}
      type="button"
      aria-label={label}
      aria-disabled={isStale()}
      onClick={() => isStale() || change((now) => withChanges(now, changes), done)}
    />
  );
}

export function PrintButton(): JSX.Element {
  return (
    <button type="button" onClick={() => print()}>
      <Icon name="print" />
      Print
    </button>
  );
}

export function Checklist({ scene, best }: { scene: Scene; best: Plan }): JSX.Element | null {
  if (best.checklist.length === 0) return null;
  return (
    <Section title="Checklist" note={`Afterwards: ${tally(best)}.`}>
      <div class="row wrap">
        <Apply
          class="primary"
          changes={best.checklist.flatMap(({ changes }) => changes)}
          done="The machine is now set as the checklist said. Undo brings the list back."
        >
          Apply the checklist
        </Apply>
        <PrintButton />
      </div>
      <ul class="list checklist">
        {best.checklist.map(({ device, label, method, steps }) => {
          const address = best.devices[device]?.address;
          return (
            <li key={device}>
              <div class="row start">
                {address && <Swatch owner={ownerAt(scene.description, address)} />}
                <h3>
                  {printable(label)} <span class="muted">{METHODS[method]}</span>
                </h3>
              </div>
              {steps.map(({ text, jumper }) => (
                <label key={text} class="check">
                  <input type="checkbox" />
                  <span>
                    <Phrase>{capitalised(text)}</Phrase>
                    {jumper && <span class="muted"> ({printable(jumper)})</span>}
                  </span>
                </label>
              ))}
            </li>
          );
        })}
      </ul>
    </Section>
  );
}

export function Remedies({ best }: { best: Plan }): JSX.Element | null {
  const remedies = remediesIn(best);
  if (remedies.length === 0) return null;
  return (
    <Section title="What else could help" note="Choose one.">
      <ul class="list sentences">
        <FirstFew few={3}>
          {remedies.map(({ text, changes, devices }, index) => (
            <li key={index} class="row">
              <div class="grow">
                <p>
                  <Phrase>{capitalised(text)}</Phrase>.
                </p>
                <p class="muted">For {printable(devices.map(shortName).join(", "))}</p>
              </div>
              <Apply changes={changes} done={`Done: ${text}.`} label={`Apply: ${text}`}>
                Apply
              </Apply>
            </li>
          ))}
        </FirstFew>
      </ul>
    </Section>
  );
}

export function Sentences(props: { title: string; texts: readonly string[] }): JSX.Element | null {
  if (props.texts.length === 0) return null;
  return (
    <Section title={props.title}>
      <ul class="list sentences">
        {props.texts.map((text) => (
          <li key={text}>
            <Phrase>{text}</Phrase>.
          </li>
        ))}
      </ul>
    </Section>
  );
}

export function DosLines({ best: { dos, checklist } }: { best: Plan }): JSX.Element | null {
  if (dos.length === 0) return null;
  return (
    <Section title="DOS lines" note={checklist.length > 0 && "For after the checklist."}>
      {Array.from(new Set(dos.map(({ file }) => file)), (file) => (
        <figure key={file} class="dos-lines">
          <figcaption class="muted">{file}</figcaption>
          <pre>
            {dos
              .filter((line) => line.file === file)
              .map(({ text }) => printable(text))
              .join("\n")}
          </pre>
        </figure>
      ))}
    </Section>
  );
}
