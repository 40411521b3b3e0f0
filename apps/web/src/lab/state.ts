// The lab's state, and the only two ways in which the user's code comes to run.
import { lessons, type LessonResult } from "@plugbus/lab";
import { computed, signal } from "@preact/signals";
import type { Background } from "../engine/background.js";
import { hasUnreadCode, textIn, textsIn, withTextIn } from "../project/files.js";
import { bootWith } from "../state/results.js";
import { advance, finishTyping, identity, project } from "../state/work.js";
import type { EditorProblem } from "../widgets/code-editor.js";
import { messageOf } from "../words.js";
import { compiler } from "./language/editing.js";
import type { Sources } from "./language/jobs.js";
import { createSandbox } from "./sandbox/frame.js";
import type { CompiledCode, SandboxJobs } from "./sandbox/jobs.js";

const DIAGNOSIS_PAUSE_MILLISECONDS = 400;

/** As text, so that an edit of the machine does not count as a change of the code. */
const sourcesKey = computed(() => JSON.stringify(textsIn(project.value, "code")));
export const sources = computed(() => JSON.parse(sourcesKey.value) as Sources);
export const lesson = computed(() =>
  lessons.find(({ name }) => name === textIn(project.value, "lesson", "name")),
);
export const typeProblems = signal<readonly EditorProblem[]>([]);

/** What came of the last press of Run or Check, with the code that it was for. */
export const attempt = signal<{
  readonly sources: Sources;
  readonly status: "compiling" | "checking" | "done" | "stopped";
  readonly result?: LessonResult;
  readonly error?: string;
} | null>(null);

let checker: Background<SandboxJobs> | undefined;

/** Ends all of the user's code at once. The code itself was saved before it ran. */
export function stop(): void {
  checker?.terminate();
  attempt.value = { sources: sources.value, status: "stopped" };
  bootWith(null);
}

async function compileAnd(use: (code: CompiledCode, tried: Sources) => unknown): Promise<void> {
  if (hasUnreadCode(project.value)) return;
  finishTyping();
  checker?.terminate();
  const tried = sources.value;
  const started = (attempt.value = { sources: tried, status: "compiling" });
  try {
    const code = await compiler.run("compile", tried);
    if (attempt.value === started) await use(code, tried);
  } catch (error) {
    if (attempt.value.sources !== tried) return;
    attempt.value = { sources: tried, status: "done", error: messageOf(error) };
  }
}

export function run(): void {
  void compileAnd((compiled, tried) => {
    attempt.value = { sources: tried, status: "done" };
    bootWith({ compiled, createSandbox });
  });
}

export function check(name: string): void {
  void compileAnd(async (code, tried) => {
    attempt.value = { sources: tried, status: "checking" };
    const sandbox = (checker = createSandbox());
    const result = await sandbox.run("check", { name, code }).finally(() => sandbox.terminate());
    attempt.value = { sources: tried, status: "done", result };
    if (result.passed && textIn(project.value, "marks", "passed") === undefined) {
      advance(withTextIn(project.value, "marks", "passed", ""));
    }
  });
}

identity.subscribe(() => {
  checker?.terminate();
  attempt.value = null;
  typeProblems.value = [];
});

/** Keeps `typeProblems` up to date until the result is called. Type checking runs no code. */
export function followTypes(): () => void {
  let pause: number | undefined;
  const unsubscribe = sources.subscribe((latest) => {
    clearTimeout(pause);
    pause = setTimeout(() => {
      void compiler.run("diagnose", latest).then((problems) => {
        if (latest === sources.value) typeProblems.value = problems;
      });
    }, DIAGNOSIS_PAUSE_MILLISECONDS);
  });
  return () => {
    clearTimeout(pause);
    unsubscribe();
  };
}
