import { chipSites } from "@plugbus/catalogue";
import type { JumperedCardEntry } from "@plugbus/machine-description";
import { formatRange, type Resource } from "@plugbus/pnp-format";
import { type ChipModel, HardwareError } from "@plugbus/virtual-chips";
import type { Board } from "../board.js";

/** Fits a card that answers where its jumpers say from the moment it has power. */
export function addJumperedCard(board: Board, entry: JumperedCardEntry): void {
  const { label, chip, plugged, decode } = entry;
  const sites = chipSites(entry.model, entry.resources).map(({ extra, resources }) => {
    const socket = board.addSocket({
      name: extra === null ? label : `${label}.${extra}`,
      card: label,
      ids: [],
      chip: extra === null || chip === null ? chip : { name: extra, options: {} },
      answersWithoutChip: true,
    });
    if (socket.model) checkRangesFit(label, resources, socket.model);
    return { socket, placement: resources.map((resource) => ({ ...resource, decode })) };
  });
  const power = (): void => {
    for (const { socket, placement } of sites) {
      socket.reset();
      if (card.plugged) socket.place(placement);
    }
  };
  const card = board.addCard({ label, bus: "isa", plugged }, power);
  board.addPart(`ISA card ${label}`, { powerOn: power });
}

function checkRangesFit(label: string, resources: readonly Resource[], model: ChipModel): void {
  // Such a chip's registers may be spread over the ranges in any way.
  if (model.addressMask !== undefined) return;
  for (const [window, { start, size }] of resources.filter(({ kind }) => kind === "io").entries()) {
    const needed = model.windows[window] ?? 0;
    if (size === 0 || size >= needed) continue;
    throw new HardwareError(
      "EINVAL",
      `${label}: chip ${model.name} has ${needed} ports, but io ${formatRange(start, size)} ` +
        `gives it ${size}; write ${formatRange(start, needed)}`,
    );
  }
}
