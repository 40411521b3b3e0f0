// The project that is being worked on: its history, its last good reading, and saving it.
import type { MachineDescription } from "@plugbus/machine-description";
import { inputLimits, type InputProblem } from "@plugbus/text-input";
import { batch, computed, signal } from "@preact/signals";
import { examples, firstExample } from "../catalogue/examples.js";
import { codeInLink, decodeProject, encodeProject } from "../project/code.js";
import { takeFiles } from "../project/dropped-files.js";
import { problemsOf, projectOf, readProject, type Project } from "../project/project.js";
import { SavedWork } from "../project/saved-work.js";
import { messageOf } from "../words.js";
import { inspectedCard } from "./navigation.js";
import { complain, confirm } from "./notices.js";

export interface GoodMachine {
  readonly project: Project;
  readonly description: MachineDescription;
}

interface Step {
  readonly project: Project;
  /** Steps of one machine share it. Saving another machine sets the saved one aside. */
  readonly machine: symbol;
}

const TYPING_PAUSE_MILLISECONDS = 250;
const MOST_STEPS = 200;
/** Enough to tell that a file is too large. */
const MOST_READ = inputLimits.fileSize + 1;

const now = signal<Step>({ project: projectOf(""), machine: Symbol() });
const past = signal<readonly Step[]>([]);
const future = signal<readonly Step[]>([]);
let savedMachine: symbol | undefined;
/** The saved code, if it is an untouched example and so not worth setting aside. */
let pristine: string | undefined;
let typing: number | undefined;

export const savedWork = new SavedWork(() => localStorage);
export const project = computed(() => now.value.project);
export const canUndo = computed(() => past.value.length > 0);
export const canRedo = computed(() => future.value.length > 0);
/** What is wrong with the text. */
export const problems = signal<readonly InputProblem[]>([]);
/** The last project that had no problems, which is the one on show. */
export const good = signal<GoodMachine | null>(null);
/** Why the work is not being saved. */
export const unsaved = signal<string | null>(null);

function isExample({ text, files }: Project): boolean {
  return files.size === 0 && examples.some((example) => example.text === text);
}

function save(): void {
  const { project, machine } = now.value;
  try {
    if (machine !== savedMachine) savedWork.takeUp(pristine);
    const code = encodeProject(project);
    savedWork.save(code);
    savedMachine = machine;
    pristine = isExample(project) ? code : undefined;
    unsaved.value = null;
  } catch (error) {
    unsaved.value = messageOf(error);
  }
}

function read(): void {
  clearTimeout(typing);
  typing = undefined;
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
  save();
}

function show(step: Step): void {
  now.value = step;
  read();
  save();
}

function remember(): void {
  past.value = [...past.value, now.value].slice(-MOST_STEPS);
  future.value = [];
}

export function type(text: string): void {
  if (typing === undefined) remember();
  now.value = { ...now.value, project: { ...project.value, text } };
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

function advance(next: Project, machine = now.value.machine): void {
  finishTyping();
  remember();
  show({ project: next, machine });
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

export function open(next: Project, name: string): void {
  const kept = isExample(project.value) ? "" : " The machine before it is kept under Open.";
  advance(next, Symbol());
  confirm(`Opened ${name}.${kept}`);
}

export async function openFiles(chosen: readonly File[]): Promise<void> {
  if (chosen.length === 0) return;
  try {
    const files = await Promise.all(
      chosen.map(async (file) => ({
        name: file.name,
        bytes: new Uint8Array(await file.slice(0, MOST_READ).arrayBuffer()),
      })),
    );
    const dropped = takeFiles(project.value, files);
    advance(dropped.project, dropped.replaces ? Symbol() : undefined);
    if (dropped.firstCard !== undefined) inspectedCard.value = dropped.firstCard;
    confirm(dropped.summary);
  } catch (error) {
    complain("That could not be opened. Your machine is as it was.", messageOf(error));
  }
}

/** Opens the machine in the page's address, if there is one. */
export async function openLink(): Promise<void> {
  const code = codeInLink(location.hash);
  if (code === undefined) return;
  try {
    open(await decodeProject(code), "the shared machine");
    // A reload must bring back the edits that follow, not the link's machine.
    if (unsaved.value === null) history.replaceState(null, "", location.pathname + location.search);
  } catch (error) {
    complain("This link cannot be opened. Your machine is as it was.", messageOf(error));
  }
}

export async function resume(): Promise<void> {
  const step = { project: projectOf(firstExample.text), machine: Symbol() };
  let code: string | null = null;
  try {
    code = savedWork.current;
    if (code !== null) {
      step.project = await decodeProject(code);
      savedWork.takeUp(code);
      savedMachine = step.machine;
      pristine = isExample(step.project) ? code : undefined;
    }
  } catch (error) {
    if (code === null) unsaved.value = messageOf(error);
    else complain("Your saved machine cannot be opened. It has been kept.", messageOf(error));
  }
  now.value = step;
  read();
  await openLink();
}
