import { printable } from "@plugbus/pnp-format";
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { withTextIn } from "../../project/files.js";
import { complain, confirm } from "../../state/notices.js";
import { booted, runningCode } from "../../state/results.js";
import { advance, project, type } from "../../state/work.js";
import { CodeEditor, type EditorProblem } from "../../widgets/code-editor.js";
import { LineForm } from "../../widgets/fields.js";
import { IconButton } from "../../widgets/icon.js";
import { Tabs } from "../../widgets/tabs.js";
import { typescriptEditing } from "../language/editing.js";
import { attempt, check, followTypes, lesson, run, sources, stop, typeProblems } from "../state.js";

/** Errors from the last run, for as long as their line numbers are right. */
function runTimeProblems(): EditorProblem[] {
  if (attempt.value?.sources !== sources.value) return [];
  const mistakes = attempt.value.result?.mistakes ?? booted.value?.value?.state.mistakes ?? [];
  return mistakes.flatMap(({ place, text }) => (place ? [{ ...place, message: text }] : []));
}

function Buttons(): JSX.Element {
  const name = lesson.value?.name;
  const isActive = runningCode.value !== null || attempt.value?.status === "checking";
  return (
    <div class="row lab-buttons">
      <button type="button" class={name ? "" : "primary"} title="Ctrl+Enter" onClick={run}>
        Run
      </button>
      {name && (
        <button type="button" class="primary" onClick={() => check(name)}>
          Check
        </button>
      )}
      <button type="button" disabled={!isActive} onClick={stop}>
        Stop
      </button>
    </div>
  );
}

export function Editor({ onShowCourse }: { onShowCourse: () => void }): JSX.Element {
  useEffect(followTypes, []);
  const chosen = useSignal("");
  const isNaming = useSignal(false);
  const names = Object.keys(sources.value);
  const file = names.includes(chosen.value) ? chosen.value : (names[0] ?? "");
  const problems = [...typeProblems.value, ...runTimeProblems()];

  function addFile(name: string): void {
    if (!/^\w[\w.-]*\.[jt]s$/.test(name) || names.includes(name)) {
      complain("No file was added", "Give a new name that ends in .ts or .js, such as card.ts.");
      return;
    }
    advance(withTextIn(project.value, "code", name, ""));
    confirm("");
    [chosen.value, isNaming.value] = [name, false];
  }

  function deleteFile(): void {
    advance(withTextIn(project.value, "code", file, undefined));
    confirm(`Deleted ${printable(file)}. Undo brings it back.`);
  }

  const titleOf = (name: string): string =>
    printable(name) +
    (problems.some((problem) => problem.file === name) && name !== file ? " !" : "");
  return (
    <Tabs
      label="Files"
      class="lab-editor segmented"
      tabs={names.map((name) => [name, titleOf(name)] as const)}
      selected={file}
      onSelect={(name) => (chosen.value = name)}
      lead={
        <>
          <Buttons />
          <div class="row lab-files">
            {isNaming.value ? (
              <LineForm label="File name" placeholder="card.ts" button="Add" onSubmit={addFile} />
            ) : (
              <IconButton icon="add" label="Add a file" onClick={() => (isNaming.value = true)} />
            )}
            {!lesson.value && (
              <IconButton icon="close" label={`Delete ${printable(file)}`} onClick={deleteFile} />
            )}
            <button type="button" onClick={onShowCourse}>
              Lessons
            </button>
          </div>
        </>
      }
    >
      <CodeEditor
        label={printable(file)}
        text={sources.value[file] ?? ""}
        language={typescriptEditing(file, () => sources.value, run)}
        problems={problems.filter((problem) => problem.file === file)}
        onInput={(text) => type((now) => withTextIn(now, "code", file, text))}
      />
    </Tabs>
  );
}
