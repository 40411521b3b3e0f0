import type { Plan } from "@plugbus/machine";
import { printable } from "@plugbus/pnp-format";
import type { JSX } from "preact";
import { addCard } from "../../editing/edits.js";
import type { Plans } from "../../engine/plans.js";
import { emptyMachine, firstExample } from "../../project/examples.js";
import { projectOf } from "../../project/project.js";
import { isNarrow, isPrinting, showsFirstFit, showView } from "../../state/navigation.js";
import { confirm } from "../../state/notices.js";
import { open } from "../../state/opening.js";
import { act, isPlanning, planned } from "../../state/results.js";
import { change, project } from "../../state/work.js";
import { Empty, Remarks, Section } from "../../widgets/blocks.js";
import { Switch } from "../../widgets/fields.js";
import { StaleNote } from "../notices.js";
import { Checklist, DosLines, PrintButton, Remedies, Sentences } from "./advice.js";
import { OwnerTable } from "./owner-table.js";
import { AddressPicture, LinePicture } from "./pictures.js";
import { ProblemList } from "./problem-list.js";
import { headline, problemsIn, tally } from "./problems.js";

function startOwnMachine(): void {
  open(projectOf(emptyMachine.text), "an empty machine");
  confirm("Choose the kind of PC, and then add its cards.");
  if (isNarrow.value) showView("machine");
}

function addClashingCard(): void {
  const com3 = { name: "com3", model: "com", base: "0x3e8" };
  change((now) => addCard(now, "isa", com3), "Added a serial card that is set to COM3.");
  showsFirstFit.value = false;
}

function addAwkwardCard(): void {
  change((now) => addCard(now, "isapnp", { model: "awe64" }), "Added a Sound Blaster AWE64.");
  showsFirstFit.value = true;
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
      <button type="button" onClick={startOwnMachine}>
        Plan a PC of your own
      </button>
      <button type="button" onClick={addClashingCard}>
        Add a card that clashes
      </button>
      <button type="button" onClick={addAwkwardCard}>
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
      {plans.best.checklist.length === 0 && <PrintButton />}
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
  const scene = { description, plan, problems: problemsIn(plans, plan) };
  const { best } = plans;
  const aliasKey = (
    <>
      <span class="swatch owner board alias" /> Striped: an alias. A card that decodes 10 bits also
      answers every 0x400 ports higher.
    </>
  );
  return (
    <div class="page stack map-page">
      <StaleNote />
      <div class="print-only">
        <h2>{printable(description.name ?? "Machine")}</h2>
      </div>
      <div class="stack tight">
        <Verdict plans={plans} plan={plan} />
        {project.value.text === firstExample.text && <ThingsToTry />}
      </div>
      <div class="map-columns">
        <div class="stack advice">
          {scene.problems.length > 0 && <ProblemList scene={scene} />}
          <Checklist scene={scene} best={best} />
          <Sentences title="Not known, so assumed" texts={best.assumptions} />
          <Remedies best={best} />
          <Remarks
            tone="caution"
            phrases={[...new Set([...plan.warnings, ...best.warnings, ...best.notes])]}
          />
          <Sentences title="In the BIOS set-up" texts={best.biosSetup} />
          <DosLines best={best} />
          {best.unverified.length > 0 && (
            <p class="muted">
              Some facts about {printable(best.unverified.join(", "))} are unverified. Each card's
              details say which; check those in its manual.
            </p>
          )}
        </div>
        <div class="stack map">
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
            <OwnerTable description={description} plan={plan} />
          </Section>
        </div>
      </div>
      {isPrinting.value && (
        <Section title={best.checklist.length > 0 ? "Settings after the checklist" : "Settings"}>
          <OwnerTable description={description} plan={best} />
        </Section>
      )}
    </div>
  );
}
