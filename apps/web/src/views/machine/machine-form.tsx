import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { setText } from "../../editing/edits.js";
import { namedFiles } from "../../project/dropped-files.js";
import type { Project } from "../../project/project.js";
import { dialog } from "../../state/navigation.js";
import { attempt, change, type GoodMachine } from "../../state/work.js";
import { Badge, Section } from "../../widgets/blocks.js";
import { TextField } from "../../widgets/fields.js";
import { Icon, IconButton } from "../../widgets/icon.js";
import { count } from "../../words.js";
import { CardList } from "./card-list.js";
import { Reservations } from "./reservations.js";

function withoutFile(project: Project, name: string): Project {
  return { ...project, files: new Map([...project.files].filter(([other]) => other !== name)) };
}

function Files({ project }: { project: Project }): JSX.Element {
  const named = useMemo(() => namedFiles(project.text), [project.text]);
  return (
    <Section title="Files" note="Kept with the machine.">
      <ul class="list">
        {[...project.files].map(([name, bytes]) => (
          <li key={name} class="row">
            <Icon name="file" />
            <span class="grow">
              {name} <span class="muted">{count(bytes.length, "byte")}</span>
            </span>
            {named.has(name) ? (
              <Badge>in use</Badge>
            ) : (
              <IconButton
                icon="close"
                label={`Remove ${name}`}
                onClick={() => change((now) => withoutFile(now, name), `Removed ${name}.`)}
              />
            )}
          </li>
        ))}
      </ul>
    </Section>
  );
}

export function MachineForm({ machine }: { machine: GoodMachine }): JSX.Element {
  const { description, project } = machine;
  const add = (
    <button type="button" class="primary" onClick={() => (dialog.value = "add")}>
      <Icon name="add" />
      Add a card
    </button>
  );
  return (
    <>
      <Section title="Cards" tools={add}>
        <CardList description={description} />
      </Section>
      <Section title="Reserved" note="In use by other hardware.">
        <Reservations reserved={description.reserved} />
      </Section>
      <Section title="Settings">
        <TextField
          label="Name"
          value={description.name ?? ""}
          onCommit={(name) => attempt((now) => setText(now, "name", name))}
        />
        <TextField
          label="Kernel command line"
          class="mono"
          value={description.cmdline}
          placeholder="pnp.allocator=first-fit"
          onCommit={(cmdline) => attempt((now) => setText(now, "cmdline", cmdline))}
        />
      </Section>
      {project.files.size > 0 && <Files project={project} />}
    </>
  );
}
