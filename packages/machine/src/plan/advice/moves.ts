import { guessedSettings, settingsOf } from "@plugbus/catalogue";
import type { Change, MachineDescription } from "@plugbus/machine-description";
import { breakTies, jumperOptions, listed, slotHas } from "@plugbus/resource-solver";
import { isRunning, type SurveyedDevice } from "../../survey/types.js";
import { assignmentOf } from "../allocation.js";
import { checklistItem } from "../checklist.js";
import type { Outcome } from "../outcome.js";
import type { ChecklistItem } from "../types.js";

/** A card that no plan moves, since it lists no settings or is one of the board's usual devices. */
export function isUnmovedByPlans(device: SurveyedDevice): boolean {
  const isCard = device.card !== undefined || device.address.section === "eisa";
  return isCard && isRunning(device) && !device.options && !device.exclusion;
}

/** The same card, free to go wherever its jumpers are known or likely to reach. */
export function freeToMove(device: SurveyedDevice): SurveyedDevice {
  const { card, label, holds } = device;
  const settings = card?.jumpers
    ? settingsOf(card.jumpers, card.resources, card.slot, card.decode)
    : guessedSettings({
        label,
        chip: card?.chip?.name,
        resources: holds,
        decode: card?.decode ?? 16,
      });
  return { ...device, options: jumperOptions(settings, holds) };
}

/**
 * How a trial plan moves the cards at these indexes, as a sentence and as edits of the description;
 * undefined if none moves.
 */
export function movesIn(
  { devices, allocation }: Outcome,
  indexes: readonly number[],
  description: MachineDescription,
): { text: string; changes: Change[] } | undefined {
  const round = { ...allocation, solution: breakTies(allocation.problem, allocation.solution) };
  const moves = indexes.flatMap((index) => {
    const device = devices[index];
    const assignment = device && assignmentOf(round, device);
    const item = assignment && checklistItem(description, device, index, assignment);
    return item ? { device, item } : [];
  });
  if (moves.length === 0) return undefined;
  const guesses = moves.filter(({ device }) => !device.card?.jumpers);
  const outgrowsShortSlot = guesses.some(
    ({ device, item }) =>
      device.card &&
      device.holds.every((one) => slotHas("8-bit", one)) &&
      item.steps.some(({ to }) => to && !slotHas("8-bit", to)),
  );
  const whose = `${moves.length > 1 ? "their" : "its"} ${guesses[0]?.device.card ? "jumpers" : "settings"}`;
  const proviso =
    guesses.length > 0
      ? `, if ${whose} allow that${outgrowsShortSlot ? " (it takes a 16-bit card)" : ""}`
      : "";
  const verb = moves.some(({ item }) => item.steps.some(({ to }) => !to)) ? "change" : "move";
  return {
    text: `${verb} ${moves.map(({ item }) => describeMove(item)).join("; and ")}${proviso}`,
    changes: moves.flatMap(({ item }) => item.changes),
  };
}

function describeMove({ label, method, steps }: ChecklistItem): string {
  const texts = steps.map(({ text }) => text);
  const subject = texts[0]?.startsWith("from ") ? label : `${label}'s`;
  return `${subject} ${listed(texts)}${method === "jumpers" ? "" : ` in the ${method}`}`;
}
