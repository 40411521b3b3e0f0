import type { ChipChoice } from "@plugbus/machine-description";
import { builtInModels, type ChipModel, modelByName } from "@plugbus/virtual-chips";
import { VirtualClock } from "./bus/clock.js";
import { checkedChip } from "./chip-results.js";

/** A user's own models come first, so that they can replace a built-in one. */
export function allModels(own: readonly ChipModel[] = []): ChipModel[] {
  return [...own, ...builtInModels()];
}

/** The message of an EINVAL. Any other error is thrown again. */
export function problemIn(error: unknown): string {
  if (error instanceof Error && "code" in error && error.code === "EINVAL") return error.message;
  throw error;
}

/** What is wrong with a chip's name or options, in a sentence; undefined if nothing is. */
export function chipProblem(choice: ChipChoice, chips?: readonly ChipModel[]): string | undefined {
  const unconnected = {
    clock: new VirtualClock(),
    serial: 0,
    setInterrupt: () => undefined,
    settings: () => ({ irq: undefined, dma: [] }),
    resetMachine: () => undefined,
  };
  try {
    const model = modelByName(allModels(chips), choice.name, choice.options);
    checkedChip(model.name, model.create(unconnected, choice.options, []));
    return undefined;
  } catch (error) {
    return problemIn(error);
  }
}
