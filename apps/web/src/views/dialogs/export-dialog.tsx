import { formatPlan } from "@plugbus/machine";
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { linkTo } from "../../project/code.js";
import { DESCRIPTION_FILE, type Project } from "../../project/project.js";
import { exportDescription, exportIsapnpConf } from "../../project/exports.js";
import { hasSameInput } from "../../project/files.js";
import { isPlanning, planned } from "../../state/results.js";
import { good, project } from "../../state/work.js";
import { Section } from "../../widgets/blocks.js";
import { Dialog } from "../../widgets/dialog.js";
import { download } from "../../widgets/download.js";
import { messageOf } from "../../words.js";
import { Choice, type DialogProps } from "./choices.js";

function ShareLink({ shared }: { shared: Project }): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  const outcome = useSignal("");
  const link = useMemo(() => {
    try {
      return { href: linkTo(shared, location.href) };
    } catch (error) {
      return { refusal: messageOf(error) };
    }
  }, [shared]);
  if (link.href === undefined) return <p class="refusal">There is no link: {link.refusal}.</p>;

  async function copy(href: string): Promise<void> {
    field.current?.select();
    try {
      await navigator.clipboard.writeText(href);
      outcome.value = "Copied.";
    } catch {
      outcome.value = "The browser would not copy it. It is selected, for you to copy.";
    }
  }

  return (
    <>
      <div class="line-form">
        <input
          ref={field}
          type="text"
          readOnly
          aria-label="Link to this machine"
          value={link.href}
        />
        <button type="button" class="primary" onClick={() => void copy(link.href)}>
          Copy link
        </button>
      </div>
      <p class="muted" aria-live="polite">
        {outcome.value ||
          "The link itself holds the machine and the files that it uses. Nothing is uploaded."}
      </p>
    </>
  );
}

export function ExportDialog({ onClose }: DialogProps): JSX.Element {
  const machine = good.value && hasSameInput(good.value.project, project.value) ? good.value : null;
  const plans = machine && !isPlanning.value ? planned.value?.value : undefined;
  const conf = machine && plans && exportIsapnpConf(machine.description, plans.present);
  const noPlan = machine ? "There is no plan yet." : "Correct the YAML first.";
  const description = machine
    ? () => exportDescription(machine.project)
    : () => ({ name: DESCRIPTION_FILE, content: project.value.text });
  return (
    <Dialog title="Export and share" onClose={onClose}>
      <Section title="Share link">
        <ShareLink shared={project.value} />
      </Section>
      <Section title="Download">
        <div class="choices-grid">
          <Choice
            title="Description"
            note={
              machine
                ? "YAML with the cards' images in it, ready for plugbus boot."
                : "The YAML as it is, problems and all."
            }
            onClick={() => download(description())}
          />
          <Choice
            title="isapnp.conf"
            note={
              plans
                ? conf
                  ? "Gives the Plug and Play cards the settings on the map."
                  : "There is no Plug and Play card to set."
                : noPlan
            }
            disabled={!conf}
            onClick={() => conf && download({ name: "isapnp.conf", content: conf })}
          />
          <Choice
            title="Plan as text"
            note={plans ? "Settings, map and what to do, as plugbus plan prints them." : noPlan}
            disabled={!plans}
            onClick={() => plans && download({ name: "plan.txt", content: formatPlan(plans.best) })}
          />
          <Choice
            title="Plan as JSON"
            note={plans ? "The same, for programs." : noPlan}
            disabled={!plans}
            onClick={() =>
              plans && download({ name: "plan.json", content: `${JSON.stringify(plans.best)}\n` })
            }
          />
        </div>
      </Section>
    </Dialog>
  );
}
