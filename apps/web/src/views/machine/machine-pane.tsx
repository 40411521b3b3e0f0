import type { JSX } from "preact";
import { machineMode, showYaml } from "../../state/navigation.js";
import { good, problems, project, type } from "../../state/work.js";
import { Callout } from "../../widgets/blocks.js";
import { CodeEditor } from "../../widgets/code-editor.js";
import { Tabs } from "../../widgets/tabs.js";
import { MachineForm } from "./machine-form.js";

function Form(): JSX.Element {
  const [problem] = problems.value;
  return (
    <div class="page stack">
      {problem && (
        <Callout tone="bad">
          <p>
            <b>Line {problem.line ?? 1} of the YAML:</b> {problem.message}
          </p>
          <button type="button" onClick={showYaml}>
            Show it
          </button>
        </Callout>
      )}
      {good.value && (
        <fieldset class="stack" disabled={problem !== undefined}>
          <MachineForm machine={good.value} />
        </fieldset>
      )}
    </div>
  );
}

function Yaml(): JSX.Element {
  return (
    <CodeEditor
      label="the description"
      text={project.value.text}
      problems={problems.value}
      onInput={(text) => type((now) => ({ ...now, text }))}
    />
  );
}

export function MachinePane(): JSX.Element {
  return (
    <Tabs
      label="How to edit the machine"
      class="machine segmented"
      lead={<h2>{good.value?.description.name ?? "Machine"}</h2>}
      tabs={[
        ["form", "Form"],
        ["yaml", "YAML"],
      ]}
      selected={machineMode.value}
      onSelect={(mode) => (machineMode.value = mode)}
    >
      {machineMode.value === "form" ? <Form /> : <Yaml />}
    </Tabs>
  );
}
