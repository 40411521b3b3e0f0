import type { Plan } from "@plugbus/machine";
import type { JSX } from "preact";
import { addCard, catalogue } from "../../catalogue/catalogue.js";
import { firstExample } from "../../catalogue/examples.js";
import type { Plans } from "../../engine/plans.js";
import { showsFirstFit, showView } from "../../state/navigation.js";
import { confirm } from "../../state/notices.js";
import { act, isPlanning, planned } from "../../state/results.js";
import { change, project } from "../../state/work.js";
import { Empty, Remarks, Section } from "../../widgets/blocks.js";
import { Switch } from "../../widgets/fields.js";
import { StaleNote } from "../notices.js";
import { OwnerTable } from "./owner-table.js";
import { AddressPicture, LinePicture } from "./pictures.js";
import { ProblemList } from "./problem-list.js";
import { headline, problemsIn, tally } from "./problems.js";

function tryCard(title: string, firstFit: boolean): void {
  const card = catalogue().find((listed) => listed.title === title);
  if (card) change((now) => addCard(now, card), `Added: ${title}.`);
  showsFirstFit.value = firstFit;
}

async function holdModemOpen(): Promise<void> {
  showView("kernel");
  await act({ type: "open", path: "/dev/ttyS1" });
  confirm("A reader is now waiting on the modem's file. Unplug the modem.");
  requestAnimationFrame(() =>
    document.querySelector<HTMLElement>("[aria-label='Unplug modem']")?.focus(),
  );
}

/** For the first visit, and so for the first example. */
function ThingsToTry(): JSX.Element {
  return (
    <div class="row wrap tries">
      <span>Try:</span>
      <button type="button" onClick={() => tryCard("Serial card", false)}>
        Add a card that clashes
      </button>
      <button type="button" onClick={() => tryCard("SCSI adapter", true)}>
        Add one that Linux cannot place
      </button>
      <button type="button" onClick={() => void holdModemOpen()}>
        Pull a card while it runs
      </button>
    </div>
  );
}

function comparison({ present, firstFit }: Plans): string {
  const working = ({ devices }: Plan): number => devices.filter((own) => own.configured).length;
  const lead = working(present) - working(firstFit);
  if (lead <= 0) return "";
  return showsFirstFit.value
    ? `The solver configures ${lead} more.`
    : `Linux's first fit would configure ${lead} fewer.`;
}

function Verdict({ plans, plan }: { plans: Plans; plan: Plan }): JSX.Element {
  const isFirstFit = showsFirstFit.value;
  const heading = headline(plan);
  return (
    <div class="verdict">
      <div>
        <h2>{isFirstFit ? `With first fit: ${heading.toLowerCase()}` : heading}</h2>
        <p class="muted">
          {isPlanning.value ? "Planning the change… Before it: " : ""}
          {tally(plan)}. {comparison(plans)}
          {!isFirstFit && !plan.optimal && " This plan is not proved to be the best."}
        </p>
      </div>
      <Switch label="Show Linux's first fit" state={showsFirstFit} />
    </div>
  );
}

export function MapView(): JSX.Element {
  const outcome = planned.value;
  if (!outcome) return <Empty title="Planning…" />;
  if (!outcome.value) {
    return (
      <Empty title="This machine cannot be planned">
        <p>{outcome.error}</p>
      </Empty>
    );
  }
  const { description } = outcome.machine;
  const plans = outcome.value;
  const plan = showsFirstFit.value ? plans.firstFit : plans.present;
  const scene = { description, plan, problems: problemsIn(description, plans, plan) };
  const aliasKey = (
    <>
      <span class="swatch owner board alias" /> Striped: an alias. A card that decodes 10 bits also
      answers every 0x400 ports higher.
    </>
  );
  return (
    <div class="page stack">
      <StaleNote />
      <div class="stack tight">
        <Verdict plans={plans} plan={plan} />
        {project.value.text === firstExample.text && <ThingsToTry />}
        {scene.problems.length > 0 && <ProblemList scene={scene} />}
        <Remarks tone="caution" phrases={plan.warnings} />
      </div>
      <Section title="Interrupt lines">
        <LinePicture scene={scene} kind="irq" />
      </Section>
      <Section title="DMA channels">
        <LinePicture scene={scene} kind="dma" />
      </Section>
      <Section title="Ports" note={aliasKey}>
        <AddressPicture scene={scene} kind="io" />
      </Section>
      <Section title="Memory">
        <AddressPicture scene={scene} kind="mem" />
      </Section>
      <Section title="Owners">
        <OwnerTable scene={scene} />
      </Section>
    </div>
  );
}
