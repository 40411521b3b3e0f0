import type { JumperedCardEntry } from "@plugbus/machine-description";
import { formatRange } from "@plugbus/pnp-format";
import { type ChipModel, HardwareError } from "@plugbus/virtual-chips";
import type { Board } from "../board.js";

/** Fits a card that answers where its jumpers say from the moment it has power. */
export function addJumperedCard(board: Board, entry: JumperedCardEntry): void {
  const { label, chip, plugged, decode } = entry;
  const socket = board.addSocket({
    name: label,
    card: label,
    ids: [],
    chip,
    answersWithoutChip: true,
  });
  if (socket.model) checkRangesFit(entry, socket.model);
  const power = (): void => {
    socket.reset();
    if (card.plugged) socket.place(entry.resources.map((resource) => ({ ...resource, decode })));
  };
  const card = board.addCard({ label, bus: "isa", plugged }, power);
  board.addPart(`ISA card ${label}`, { powerOn: power });
}

function checkRangesFit({ label, resources }: JumperedCardEntry, model: ChipModel): void {
  // Such a chip's registers may be spread over the ranges in any way.
  if (model.addressMask !== undefined) return;
  for (const [window, { start, size }] of resources.filter(({ kind }) => kind === "io").entries()) {
    const needed = model.windows[window] ?? 0;
    if (size >= needed) continue;
    throw new HardwareError(
      "EINVAL",
      `${label}: chip ${model.name} has ${needed} ports, but io ${formatRange(start, size)} ` +
        `gives it ${size}; write ${formatRange(start, needed)}`,
    );
  }
}
