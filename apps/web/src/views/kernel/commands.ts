import type { Action } from "../../engine/live-machine.js";
import { complain, confirm } from "../../state/notices.js";
import { act } from "../../state/results.js";

export async function perform(action: Action): Promise<void> {
  const failure = await act(action);
  if (failure === null) confirm("");
  else complain("The kernel refused", failure);
}

/** A word as the shell must be given it, whatever is in it. */
function quote(word: string): string {
  return /^[\w./:+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Buttons work through the shell, which so shows how to do the same by hand. */
export function command(...words: string[]): void {
  void perform({ type: "run", line: words.map(quote).join(" ") });
}

export function writeTo(path: string, text: string): void {
  void perform({ type: "run", line: `echo ${quote(text)} > ${quote(path)}` });
}
