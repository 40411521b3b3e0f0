import { IsaPnpWire } from "@plugbus/isapnp-protocol";
import type { WireHost } from "@plugbus/isapnp-protocol";
import { printable, printableLines } from "@plugbus/pnp-format";
import type { ResourceKind } from "@plugbus/pnp-format";
import type { Request } from "../conf/syntax.js";
import { LIMITS } from "../limits.js";
import type { CardIdentity } from "../text/identity.js";
import { formatWarning } from "../text/source.js";
import type { Place } from "../text/source.js";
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
  hasReadPort = false;
  /** The cards on which the file has activated a device whose ports cover the read port. */
  readonly cardsOnReadPort: Set<number> = new Set();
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

  fail(cause: string): never {
    throw new RequestFailure(cause);
  }
}
