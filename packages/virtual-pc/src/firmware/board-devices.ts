import type { ChipSetting } from "@plugbus/machine-description";
import { formatResource } from "@plugbus/pnp-format";
import type { Board } from "../board.js";
import type { Placement } from "../socket.js";

/** The hardware behind a BIOS node or an ACPI device. */
export interface BoardDevice {
  place(placement: Placement): void;
  /** Switches it off and loses its state. */
  reset(): void;
}

export interface BoardDeviceOptions {
  readonly firmware: "pnpbios" | "acpi";
  readonly name: string;
  readonly ids: readonly [string, ...string[]];
  readonly chip: ChipSetting;
  /** Where the description puts it at power-on. */
  readonly described: Placement;
}

interface Listed {
  readonly firmware: string;
  readonly identity: string;
  readonly device: BoardDevice;
}

function identityOf({ ids, described }: BoardDeviceOptions): string {
  const held = described.filter(({ size }) => size > 0).map(formatResource);
  return [ids[0], ...held.sort()].join();
}

/**
 * A board with both kinds of firmware lists its devices twice, and still has one chip for each.
 * Two entries are one device if their id and their resources at power-on are the same.
 */
export class BoardDevices {
  readonly #board: Board;
  readonly #listedOnce = new Set<Listed>();

  constructor(board: Board) {
    this.#board = board;
  }

  add(options: BoardDeviceOptions): BoardDevice {
    const { firmware } = options;
    const identity = identityOf(options);
    for (const other of this.#listedOnce) {
      if (other.firmware === firmware || other.identity !== identity) continue;
      this.#listedOnce.delete(other);
      return other.device;
    }
    const device = this.#create(options);
    this.#listedOnce.add({ firmware, identity, device });
    return device;
  }

  #create({ firmware, name, ids, chip }: BoardDeviceOptions): BoardDevice {
    const socket = this.#board.addSocket({ name: `${firmware}.${name}`, ids, chip });
    // The memory of a node with no chip is the board's own RAM and ROM, which are there already.
    const isDecoded = ({ kind }: Placement[number]): boolean => kind !== "mem" || !!socket.chip;
    return {
      place: (placement) => socket.place(placement.filter(isDecoded)),
      reset: () => socket.reset(),
    };
  }
}
