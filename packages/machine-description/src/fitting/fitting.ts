import type { Board, CardModel } from "@plugbus/catalogue";
import type { KeyPath } from "@plugbus/text-input";
import type { Context } from "../checks.js";
import type { Labeller } from "../labels.js";
import { refuse, type Source } from "../source.js";

/** What it takes to turn a card as written into an entry of this machine. */
export interface Fitting {
  readonly source: Source;
  readonly context: Context;
  readonly board: Board;
  readonly ownModels: readonly CardModel[];
  readonly label: Labeller;
}

export function slotWidth(written: 8 | 16 | undefined, path: KeyPath, machine: Fitting): 8 | 16 {
  const { board, source } = machine;
  if ((written ?? 0) > board.slot) refuse(source, [...path, "slot"], "an XT has only 8-bit slots");
  return written ?? board.slot;
}
