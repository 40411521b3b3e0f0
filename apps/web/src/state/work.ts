// The project that is being worked on: its history, and its last good reading.
import type { MachineDescription } from "@plugbus/machine-description";
import type { InputProblem } from "@plugbus/text-input";
import { batch, computed, signal } from "@preact/signals";
import { hasSameInput } from "../project/files.js";
import { problemsOf, projectOf, readProject, type Project } from "../project/project.js";
import { complain, confirm } from "./notices.js";
import { keepInTab, save, type SaveSlot } from "./saving.js";

export interface GoodMachine {
  readonly project: Project;
  readonly description: MachineDescription;
}

interface Step {
  readonly project: Project;
  readonly slot: SaveSlot;
}

const TYPING_PAUSE_MILLISECONDS = 250;
const MOST_STEPS = 200;

const now = signal<Step>({ project: projectOf(""), slot: { key: undefined } });
const past = signal<readonly Step[]>([]);
const future = signal<readonly Step[]>([]);
let typing: number | undefined;

export const project = computed(() => now.value.project);
/** Changes when another machine is opened, and not when this one is edited. */
export const identity = computed(() => now.value.slot);
export const canUndo = computed(() => past.value.length > 0);
export const canRedo = computed(() => future.value.length > 0);
/** What is wrong with the text. */
export const problems = signal<readonly InputProblem[]>([]);
/** The last project that had no problems, which is the one on show. */
export const good = signal<GoodMachine | null>(null);

function read(): void {
  clearTimeout(typing);
  typing = undefined;
  // A change to a draft, say, is no reason to plan and boot again.
  if (good.value && hasSameInput(good.value.project, project.value)) {
    problems.value = [];
    return;
  }
  const reading = readProject(project.value);
  batch(() => {
    problems.value = reading.problems ?? [];
    const { description } = reading;
    if (description) good.value = { project: project.value, description };
  });
}

/** Reads and saves at once what has been typed since the last pause. */
export function finishTyping(): void {
  if (typing === undefined) return;
  read();
  save(project.value, now.value.slot);
}

function show(step: Step): void {
  now.value = step;
  read();
  save(project.value, now.value.slot);
}

function remember(): void {
  past.value = [...past.value, now.value].slice(-MOST_STEPS);
  future.value = [];
}

/** An edit from an editor, which may leave errors. Keys in quick succession make one step. */
export function type(edit: (project: Project) => Project): void {
  if (typing === undefined) remember();
  now.value = { ...now.value, project: edit(project.value) };
  clearTimeout(typing);
  typing = setTimeout(finishTyping, TYPING_PAUSE_MILLISECONDS);
}

function travel(from: typeof past, to: typeof past): void {
  finishTyping();
  const step = from.value.at(-1);
  if (!step) return;
  from.value = from.value.slice(0, -1);
  to.value = [...to.value, now.value];
  show(step);
}

export const undo = (): void => travel(past, future);
export const redo = (): void => travel(future, past);

/** Sets the first step of the history. */
export function begin(first: Project, slot: SaveSlot): void {
  now.value = { project: first, slot };
  read();
  keepInTab(first, slot);
}

/** Takes a step. With a `slot`, it is to another machine, and the present one stays saved. */
export function advance(next: Project, slot = now.value.slot): void {
  finishTyping();
  // Another tab may have edited this machine's entry since, and then only this tab still has it.
  if (slot !== now.value.slot) save(project.value, now.value.slot);
  remember();
  show({ project: next, slot });
}

/** Makes an edit, unless the machine would not read afterwards: then it gives the reason. */
export function attempt(edit: (project: Project) => Project): string | undefined {
  finishTyping();
  if (problems.value.length > 0) return "correct the machine's YAML first";
  try {
    const edited = edit(project.value);
    const [fault] = readProject(edited).problems ?? [];
    if (fault) return fault.message;
    advance(edited);
    return undefined;
  } catch (error) {
    return problemsOf(error)[0]?.message;
  }
}

/** Makes an edit, and says how it went. */
export function change(edit: (project: Project) => Project, done = ""): void {
  const refusal = attempt(edit);
  if (refusal === undefined) confirm(done);
  else complain("Nothing was changed", refusal);
}
