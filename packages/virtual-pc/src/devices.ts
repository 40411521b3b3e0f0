import type { Resource } from "@plugbus/pnp-format";
import { type Chip, HardwareError } from "@plugbus/virtual-chips";
import { notFound } from "./board.js";
import { wrongResult } from "./chip-results.js";
import type { Socket } from "./socket.js";

/** One function of a card or of the board, as the world outside the PC sees it. */
export interface DeviceInfo {
  /** A card's label; on an ISA PnP card `<label>.<logical device>`. */
  readonly name: string;
  /** The label of its card; undefined on the board. */
  readonly card: string | undefined;
  /** The name of its chip's model. */
  readonly model: string | undefined;
  /** Where it answers now: nowhere while it is inactive or unplugged. */
  readonly resources: readonly Resource[];
  readonly actions: readonly { readonly name: string; readonly usage: string }[];
}

export function describeDevice({ name, card, model, placement }: Socket): DeviceInfo {
  return {
    name,
    card,
    model: model?.name,
    resources: placement
      .filter(({ size }) => size > 0)
      .map(({ kind, start, size }) => ({ kind, start, size })),
    actions: Object.entries(model?.actions ?? {}).map(([name, { usage }]) => ({ name, usage })),
  };
}

/** The device of that name, or all those on the card with that label. */
function socketsNamed(sockets: readonly Socket[], name: string): Socket[] {
  const found = sockets.filter((socket) => socket.name === name || socket.card === name);
  if (found.length > 0) return found;
  throw notFound(
    "device",
    name,
    sockets.map((socket) => socket.name),
  );
}

export function findChip(sockets: readonly Socket[], name: string, modelName: string): Chip {
  const candidates = socketsNamed(sockets, name);
  const chip = candidates.find(({ model }) => model?.name === modelName)?.chip;
  if (chip) return chip;
  const present = candidates.flatMap(({ model }) => model?.name ?? []).join(", ") || "none";
  throw new HardwareError("ENOENT", `${name} has no ${modelName} chip; it has ${present}`);
}

export function actOnDevice(
  sockets: readonly Socket[],
  name: string,
  actionName: string,
  args: readonly string[],
): string {
  const offered = socketsNamed(sockets, name).flatMap(({ chip, model }) =>
    Object.entries(model?.actions ?? {}).map(([word, action]) => ({ word, action, chip })),
  );
  const { action, chip } = offered.find(({ word }) => word === actionName) ?? {};
  if (!action || !chip) {
    const known = offered.map(({ word }) => word).join(", ") || "none";
    throw new HardwareError("EINVAL", `${name} has no action "${actionName}"; it has ${known}`);
  }
  const words = action.usage.split(" ").filter(Boolean);
  const needed = words.filter((word) => !word.startsWith("[")).length;
  if (args.length < needed || (args.length > words.length && !action.usage.endsWith("..."))) {
    throw new HardwareError("EINVAL", `usage: ${actionName} ${action.usage}`.trimEnd());
  }
  const shown: unknown = action.run(chip, args);
  if (shown === undefined) return "";
  if (typeof shown === "string") return shown;
  throw new HardwareError("EINVAL", wrongResult(`action ${actionName}`, "text", shown));
}
