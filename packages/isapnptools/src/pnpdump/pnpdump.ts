import { IsaPnpWire } from "@plugbus/isapnp-protocol";
import type { WireHost } from "@plugbus/isapnp-protocol";
import { hex } from "@plugbus/pnp-format";
import type { Reservation } from "@plugbus/resource-solver";
import { ALL_CONFLICTS_FATAL } from "../conf/statements.js";
import { loadGone } from "../gone/load.js";
import { FIRST_READ_PORT } from "../isolation.js";
import { reservationsIn } from "../options.js";
import type { TakenOptions } from "../options.js";
import { Transcript } from "../transcript.js";
import type { ToolResult } from "../transcript.js";
import { readCardCount, readPortArgument } from "./arguments.js";
import { chooseSettings } from "./choose.js";
import { Listing } from "./listing.js";
import { dumpRegisters } from "./registers.js";
import { activeDevices, askNumberedCards, readFoundCard, searchCards } from "./scan.js";
import type { Log } from "./scan.js";
import { writeScript } from "./script.js";

export interface PnpdumpOptions extends TakenOptions {
  /** Choose settings that do not conflict, and leave their lines uncommented. */
  readonly config?: boolean | undefined;
  /** Show IRQs and DMA channels as masks. */
  readonly masks?: boolean | undefined;
  /** Show each card's registers too. */
  readonly dumpRegisters?: boolean | undefined;
  /** Show both reads of every isolation bit. */
  readonly debugIsolate?: boolean | undefined;
  /** Accept identifiers whose checksum is wrong. */
  readonly ignoreChecksum?: boolean | undefined;
  /** Return the cards to their power-on settings first. */
  readonly reset?: boolean | undefined;
  /**
   * The first read port to try; 0x273 by default. With `cardCount`, the one that the cards use.
   * Either may be given as it was typed: in hexadecimal, octal or decimal.
   */
  readonly readPort?: number | string | undefined;
  /** Do not isolate: read this many cards that a BIOS has numbered. */
  readonly cardCount?: number | string | undefined;
}

export interface PnpdumpResult extends ToolResult {
  /** A bash script that hands each configured device's settings to the system's own scripts. */
  readonly script: string;
}

const BANNER = [
  "# Made by plugbus pnpdump: the ISA Plug and Play cards of this machine, and what they offer.",
  "# Edit it, then give it to isapnp. `plugbus isapnp --check` finds mistakes first.",
  "#",
];

/** Finds the cards and lists them as an isapnp.conf, which is the result's `stdout`. */
export function pnpdump(host: WireHost, options: PnpdumpOptions = {}): PnpdumpResult {
  const transcript = new Transcript();
  const cardCount = readCardCount(options.cardCount ?? 0, transcript);
  const readPort = readPortArgument(options.readPort ?? FIRST_READ_PORT, transcript);
  const gone = loadGone(options.gone, transcript);
  if (!gone || cardCount === undefined || readPort === undefined) {
    return { ...transcript.end(1), script: writeScript([]) };
  }

  const wire = new IsaPnpWire(host, readPort);
  const print: Log = (line) => transcript.print(line);
  const script = dump(wire, reservationsIn(options, gone), { ...options, cardCount }, print);
  wire.waitForKey();
  return { ...transcript.end(0), script };
}

/** Prints the listing, and returns the script. */
function dump(
  wire: IsaPnpWire,
  taken: readonly Reservation[],
  options: PnpdumpOptions & { readonly cardCount: number },
  print: Log,
): string {
  const printAll = (lines: readonly string[]): void => lines.forEach((line) => print(line));
  const { cardCount, masks = false } = options;
  printAll(BANNER);
  const identifiers =
    cardCount > 0
      ? askNumberedCards(wire, cardCount, print)
      : searchCards(wire, taken, options, print);
  if (identifiers.length === 0 && cardCount === 0) {
    print("# No boards found");
    return writeScript([]);
  }
  printAll(preamble(wire.readPort, identifiers.length, options));

  const cards = identifiers.map((identifier, at) => {
    const card = readFoundCard(wire, at + 1, identifier, print);
    if (options.dumpRegisters) printAll(dumpRegisters(wire, card));
    return card;
  });
  const choices = options.config ? chooseSettings(cards, taken, wire.readPort) : undefined;
  if (choices && !choices.optimal) {
    printAll(["# The search was cut short: these settings work, but better ones may exist.", ""]);
  }
  const active = choices ? cards.map((card) => activeDevices(wire, card)) : [];
  printAll(new Listing({ masks, choices: choices?.cards, active }).list(cards));
  printAll(["# This ends the configuration; active devices keep working.", "(WAITFORKEY)"]);
  return writeScript(cards, choices?.cards);
}

function preamble(readPort: number, found: number, options: PnpdumpOptions): string[] {
  const isolation = [
    ...(options.ignoreChecksum ? ["(IGNORECRC)"] : []),
    `(ISOLATE ${options.reset ? "CLEAR" : "PRESERVE"})`,
  ];
  return [
    "",
    "# (DEBUG)",
    `(READPORT ${hex(readPort, 4)})`,
    ...(options.cardCount ? [`(CSN ${found})`] : isolation),
    "(IDENTIFY *)",
    "(VERBOSITY 2)",
    `${ALL_CONFLICTS_FATAL} # or WARNING`,
    "",
  ];
}
