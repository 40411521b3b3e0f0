import { IsaPnpWire } from "@plugbus/isapnp-protocol";
import type { WireHost } from "@plugbus/isapnp-protocol";
import { hex, printable, printableLines } from "@plugbus/pnp-format";
import type { ResourceKind } from "@plugbus/pnp-format";
import type { Request } from "../conf/syntax.js";
import { LIMITS } from "../limits.js";
import type { CardIdentity } from "../text/identity.js";
import { formatWarning } from "../text/source.js";
import type { Place, Remark } from "../text/source.js";
import type { Transcript } from "../transcript.js";
import { DEFAULT_IDENTIFY_FORMAT } from "./identify-format.js";

/** A card as far as the file has found it out. */
export interface KnownCard extends CardIdentity {
  readonly csn: number;
}

/** The least VERBOSITY at which each kind of line is printed. */
export const Verbosity = { peeks: 1, activations: 2, cards: 3 } as const;

/** A request has failed, which ends the run. The message gives the cause. */
export class RequestFailure extends Error {}

/** The state of one run of a file, and the forms in which it reports. */
export class Session {
  readonly file: string;
  readonly transcript: Transcript;
  readonly wire: IsaPnpWire;
  readonly debug: boolean;
  readonly fatalConflicts: Set<ResourceKind> = new Set();
  /** In the order of their card select numbers. */
  cards: KnownCard[] = [];
  verbosity: number = Verbosity.cards;
  identifyFormat: string = DEFAULT_IDENTIFY_FORMAT;
  ignoreChecksum = false;
  verifyDevice = true;
  keySent = false;
  /** A WAITFORKEY has run, and no key has been sent since. */
  cardsWaitForKey = false;
  hasReadPort = false;
  /** The cards on which the file has activated a device whose ports cover the read port. */
  readonly cardsOnReadPort: Set<number> = new Set();
  biosReadPort: number | undefined;
  /** Why a statement was skipped or the run ended, for `--check`. */
  readonly failures: Remark[] = [];
  /** The identity of the card that answered each CSN statement. */
  readonly answers: Map<Request, CardIdentity> = new Map();
  #request: Request = { line: 1, column: 1, keyword: "", argument: "" };

  constructor(host: WireHost, file: string, transcript: Transcript, debug: boolean) {
    this.wire = new IsaPnpWire(host, 0);
    this.file = file;
    this.transcript = transcript;
    this.debug = debug;
  }

  /** The request that is running. */
  get request(): Request {
    return this.#request;
  }

  begin(request: Request): void {
    this.#request = request;
    this.trace(`Executing ${request.keyword} ${request.argument}`);
  }

  trace(line: string): void {
    if (this.debug) this.write(`${printableLines(line)}\n`);
  }

  write(text: string): void {
    if (this.transcript.length + text.length > LIMITS.output) {
      this.fail(`the output is longer than the limit of ${LIMITS.output} characters`);
    }
    this.transcript.write("stdout", text);
  }

  complain(line: string): void {
    this.transcript.complain(printable(line));
  }

  /** A message in the original program's form, which has no column. */
  report(severity: "Warning" | "Fatal", message: string): void {
    this.complain(`${this.file}:${this.#request.line} -- ${severity} - ${message}`);
  }

  /** A warning that the original program does not give. */
  warn(message: string, { line, column }: Place = this.#request): void {
    this.transcript.complain(formatWarning(this.file, { line, column, message }));
  }

  /** Warns that the running statement has no effect. The run goes on, as the original's does. */
  skip(cause: string): void {
    this.#noteFailure(cause);
    this.warn(cause);
  }

  /** Whether a device of another card has been activated over the read port, and spoils all reads. */
  isDrownedOut(csn: number): boolean {
    return [...this.cardsOnReadPort].some((other) => other !== csn);
  }

  /** Marks a request that depends on what a card answers. A rehearsal cannot see spoilt reads. */
  needsAnswerFrom(csn: number): void {
    if (this.isDrownedOut(csn)) this.#noteFailure(this.silenceOf(csn));
  }

  /** Why a card may not answer to its number. */
  silenceOf(csn: number): string {
    const { biosReadPort, wire } = this;
    if (this.cardsWaitForKey) return "no card answers after (WAITFORKEY); move that to the end";
    if (this.isDrownedOut(csn)) {
      return `card ${csn} cannot be read, as a device of another card is active at the read port ${hex(wire.readPort)}; choose another READPORT`;
    }
    const advice =
      biosReadPort === undefined || biosReadPort === wire.readPort
        ? "unless a BIOS has numbered the cards and chosen this read port, use (ISOLATE)"
        : `the BIOS gave the cards another read port, so write (READPORT ${hex(biosReadPort)}), or use (ISOLATE)`;
    return `no card answers to number ${csn} at ${hex(wire.readPort)}; ${advice}`;
  }

  #noteFailure(message: string): void {
    this.failures.push({ line: this.#request.line, column: this.#request.column, message });
  }

  fail(cause: string): never {
    this.#noteFailure(cause);
    throw new RequestFailure(cause);
  }
}
