import type { DockEntry } from "@plugbus/machine-description";
import {
  BiosFunction,
  BiosStatus,
  BiosValue,
  concatBytes,
  numberBytes,
  packId,
} from "@plugbus/pnp-format";
import type { Board } from "../board.js";
import { answer, type BiosHandlers, word } from "./arguments.js";
import { EVENT_FLAG_ADDRESS } from "./header.js";

const LABEL = "dock";

export interface Dock {
  isDocked(): boolean;
  /** Functions 3 to 5. */
  readonly functions: BiosHandlers;
}

/** Fits a docking station that can be pulled off without warning. */
export function addDock(board: Board, entry: DockEntry, onChange: () => void): Dock {
  // The flag in RAM is the only record of the event, so saving and power cycles need no more.
  const flagEvent = (waits: boolean): void =>
    board.memory.write(EVENT_FLAG_ADDRESS, Uint8Array.of(waits ? 1 : 0));
  const station = board.addCard({ label: LABEL, bus: "pnpbios", plugged: entry.plugged }, () => {
    onChange();
    flagEvent(true);
  });

  const functions: BiosHandlers = {
    [BiosFunction.getEvent](event) {
      if (board.memory.read(EVENT_FLAG_ADDRESS, 1)[0] === 0) return BiosStatus.noEvent;
      const status = answer([event, word(BiosValue.event.dockChanged)]);
      if (status === BiosStatus.success) flagEvent(false);
      return status;
    },

    [BiosFunction.sendMessage](message) {
      const { ok, abort, undock, osActive, osInactive } = BiosValue.message;
      if (message === undock) {
        if (!station.plugged) return BiosStatus.notDocked;
        board.setPlugged(LABEL, false);
        return BiosStatus.success;
      }
      const isKnown = [ok, abort, osActive, osInactive].some((known) => known === message);
      return isKnown ? BiosStatus.success : BiosStatus.messageUnsupported;
    },

    [BiosFunction.getDockInfo](info) {
      if (!station.plugged) return BiosStatus.notDocked;
      const { id, serial, capabilities } = entry;
      return answer([info, concatBytes([packId(id), numberBytes(serial, 4), word(capabilities)])]);
    },
  };
  return { isDocked: () => station.plugged, functions };
}
