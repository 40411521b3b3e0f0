import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { setText } from "../../editing/edits.js";
import { inputFiles, keepFiles, namedFiles } from "../../project/files.js";
import { dialog } from "../../state/navigation.js";
import { attempt, change, type GoodMachine } from "../../state/work.js";
import { Badge, Section } from "../../widgets/blocks.js";
import { TextField } from "../../widgets/fields.js";
import { Icon, IconButton } from "../../widgets/icon.js";
import { count } from "../../words.js";
import { Board } from "./board.js";
import { CardList } from "./card-list.js";
import { Reservations } from "./reservations.js";

function Files({ machine: { project } }: { machine: GoodMachine }): JSX.Element | null {
  const named = useMemo(() => namedFiles(project.text), [project.text]);
  const files = inputFiles(project);
  if (files.length === 0) return null;
  return (
    <Section title="Files" note="Links hold only those in use.">
      <ul class="list">
        {files.map(([name, bytes]) => (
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
                onClick={() =>
                  change((now) => keepFiles(now, (other) => other !== name), `Removed ${name}.`)
                }
              />
            )}
          </li>
        ))}
      </ul>
    </Section>
  );
}

export function MachineForm({ machine }: { machine: GoodMachine }): JSX.Element {
  const { description } = machine;
  const add = (
    <button type="button" class="primary" onClick={() => (dialog.value = "add")}>
      <Icon name="add" />
      Add a card
    </button>
  );
  return (
    <>
      <Section title="PC">
        <TextField
          label="Name"
          class="inline spread"
          value={description.name ?? ""}
          onCommit={(name) => attempt((now) => setText(now, "name", name))}
        />
        <Board description={description} />
      </Section>
      <Section title="Cards" tools={add}>
        <CardList description={description} />
      </Section>
      <Section title="Reserved" note="In use by other hardware.">
        <Reservations description={description} />
      </Section>
      <Section title="Settings">
        <TextField
          label="Kernel command line"
          class="mono"
          value={description.cmdline}
          placeholder="pnp.allocator=first-fit"
          onCommit={(cmdline) => attempt((now) => setText(now, "cmdline", cmdline))}
        />
      </Section>
      <Files machine={machine} />
    </>
  );
}
