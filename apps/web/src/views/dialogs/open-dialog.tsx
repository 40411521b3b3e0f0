import { printable } from "@plugbus/pnp-format";
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { examples } from "../../catalogue/examples.js";
import { decodeProject } from "../../project/code.js";
import { projectOf, readProject, type Project } from "../../project/project.js";
import type { EarlierWork } from "../../project/saved-work.js";
import { open, savedWork } from "../../state/work.js";
import { Section } from "../../widgets/blocks.js";
import { Dialog } from "../../widgets/dialog.js";
import { messageOf } from "../../words.js";
import { Choice, FileChoice, type DialogProps } from "./choices.js";

interface Listed {
  readonly work: EarlierWork;
  readonly title: string;
  readonly project?: Project;
}

async function listed(work: EarlierWork): Promise<Listed> {
  try {
    const project = await decodeProject(work.code);
    const name = readProject(project).description?.name ?? "A machine";
    return { work, project, title: printable(name) };
  } catch (error) {
    return { work, title: `Cannot be opened: ${messageOf(error)}` };
  }
}

function earlierWork(): EarlierWork[] {
  try {
    return savedWork.earlier();
  } catch {
    // The page already says that storage is out of reach.
    return [];
  }
}

export function OpenDialog({ onClose }: DialogProps): JSX.Element {
  const earlier = useSignal<readonly Listed[]>([]);
  const doomed = useSignal<EarlierWork | null>(null);
  useEffect(() => {
    void Promise.all(earlierWork().map(listed)).then((all) => (earlier.value = all));
  }, []);

  function choose(project: Project, title: string): void {
    open(project, title);
    onClose();
  }

  /** This is the one step that undo cannot take back, so it takes two clicks. */
  function forget(work: EarlierWork): void {
    if (doomed.value === work) {
      savedWork.forget(work);
      earlier.value = earlier.value.filter((other) => other.work !== work);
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
        note="YAML or JSON; choose the files that it names along with it."
        onClose={onClose}
      />
      {earlier.value.length > 0 && (
        <Section title="Your earlier machines" note="Set aside when another was opened.">
          {earlier.value.map(({ work, title, project }) => (
            <div key={work.key} class="row earlier">
              <Choice
                title={title}
                note={new Date(work.time).toLocaleString()}
                disabled={!project}
                onClick={() => project && choose(project, title)}
              />
              <button type="button" onClick={() => forget(work)}>
                {doomed.value === work ? "Delete for good?" : "Delete"}
              </button>
            </div>
          ))}
        </Section>
      )}
    </Dialog>
  );
}
