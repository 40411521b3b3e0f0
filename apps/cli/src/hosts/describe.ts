import { checkImage, isDamaged } from "@plugbus/card-image";
import { scanEisaSlots } from "@plugbus/eisa-bus";
import type { FoundMachine } from "@plugbus/machine-description";
import { printError } from "../frame/terminal.js";
import type { HostFlags } from "./flags.js";
import { useHost } from "./open.js";
import { readPnpCards } from "./scan.js";

const NOTES = [
  "The cards that a scan of the PC found. A scan cannot see the devices on the mainboard:",
  "add a line such as `board: 486` for the usual ones (xt, at, 486 or pentium).",
];
const BRIDGE_NOTE = "What is reserved below is the serial port that the bridge ran on.";

/** Scans the PC that --host names, for `init`. */
export function findMachine(flags: HostFlags): FoundMachine {
  const { images, eisa, reserved } = useHost(flags, {}, (host) => ({
    images: readPnpCards(host),
    eisa: scanEisaSlots(host.ports),
    reserved: host.reserved,
  }));
  const cards = images.map((rom, index) => {
    const damaged = isDamaged(checkImage({ bytes: rom, headerLength: 0, swapped: false }));
    const notes = damaged
      ? [`card ${index + 1} is damaged; see plugbus rom dump and rom check`]
      : [];
    for (const note of notes) printError(["yellow", "plugbus: "], `${note}\n`);
    return { rom, notes };
  });
  printError(`Found ${cards.length} ISA PnP and ${eisa?.slots.length ?? 0} EISA cards.\n`);
  return {
    cards,
    eisa,
    reserved,
    notes: [...NOTES, ...(reserved.length > 0 ? [BRIDGE_NOTE] : [])],
  };
}
