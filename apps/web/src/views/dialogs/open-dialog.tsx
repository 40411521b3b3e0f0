import { printable } from "@plugbus/pnp-format";
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { examples } from "../../project/examples.js";
import { decodeProject } from "../../project/code.js";
import { projectOf, readProject, type Project } from "../../project/project.js";
import type { ListedMachine } from "../../project/saved-work.js";
import { open } from "../../state/opening.js";
import { savedWork, shownKey } from "../../state/saving.js";
import { Badge, Section } from "../../widgets/blocks.js";
import { Dialog } from "../../widgets/dialog.js";
import { messageOf } from "../../words.js";
import { Choice, FileChoice, type DialogProps } from "./choices.js";

interface Listed {
  readonly work: ListedMachine;
  readonly title: string;
  readonly cards?: string;
  readonly project?: Project;
}

async function listed(work: ListedMachine): Promise<Listed> {
  try {
    const project = await decodeProject(work.code);
    const { description } = readProject(project);
    if (!description) return { work, project, title: "A machine with a problem in its YAML" };
    const { name = "A machine", isapnp, isa, eisa } = description;
    const labels = [...isapnp, ...isa.filter(({ origin }) => origin !== "onboard")].map(
      ({ label }) => label,
    );
    const cards = [...labels, ...(eisa?.slots ?? []).map(({ id }) => id)].join(", ") || "No cards";
    return { work, project, title: printable(name), cards: printable(cards) };
  } catch (error) {
    return { work, title: `Cannot be opened: ${messageOf(error)}` };
  }
}

function savedMachines(): ListedMachine[] {
  try {
    return savedWork.list();
  } catch {
    // The page already says that storage is out of reach.
    return [];
  }
}

export function OpenDialog({ onClose }: DialogProps): JSX.Element {
  const machines = useSignal<readonly Listed[]>([]);
  const doomed = useSignal<ListedMachine | null>(null);
  useEffect(() => {
    void Promise.all(savedMachines().map(listed)).then((all) => (machines.value = all));
  }, []);

  function choose(project: Project, title: string, key?: string): void {
    if (key === undefined || key !== shownKey.value) open(project, title, key);
    onClose();
  }

  /** This is the one step that undo cannot take back, so it takes two clicks. */
  function forget(work: ListedMachine): void {
    if (doomed.value === work) {
      savedWork.forget(work.key);
      machines.value = machines.value.filter((other) => other.work !== work);
    }
    doomed.value = work;
  }

  return (
    <Dialog title="Open a machine" onClose={onClose}>
      <Section title="Examples">
        <div class="choices-grid">
          {examples.map(({ title, note, text }) => (
            <Choice
              key={title}
              title={title}
              note={note}
              onClick={() => choose(projectOf(text), title)}
            />
          ))}
        </div>
      </Section>
      <FileChoice
        title="A description of your own…"
        note="YAML or JSON with the files that it names, or Linux's listing of a PC."
        onClose={onClose}
      />
      {machines.value.length > 0 && (
        <Section title="Your machines" note="Saved in this browser.">
          {machines.value.map(({ work, title, cards, project }) => (
            <div key={work.key} class="row saved-machine">
              <Choice
                title={title}
                note={[cards, new Date(work.time).toLocaleString()].filter(Boolean).join(" · ")}
                disabled={!project}
                onClick={() => project && choose(project, title, work.key)}
              />
              {work.key === shownKey.value ? (
                <Badge tone="good">open now</Badge>
              ) : (
                <button type="button" onClick={() => forget(work)}>
                  {doomed.value === work ? "Delete for good?" : "Delete"}
                </button>
              )}
            </div>
          ))}
        </Section>
      )}
    </Dialog>
  );
}
