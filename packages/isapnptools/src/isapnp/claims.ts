import type { Resource } from "@plugbus/pnp-format";
import { describeClash, findClashes } from "@plugbus/resource-solver";
import type { Reservation } from "@plugbus/resource-solver";
import type { GoneEntry } from "../gone/parse.js";
import type { TakenOptions } from "../options.js";
import { upperHexDigits } from "../text/words.js";
import { Ledger } from "./ledger.js";
import type { LedgerEntry } from "./ledger.js";
import type { Session } from "./session.js";

/** Judges a file's resources against other hardware, isapnp.gone and its own earlier clauses. */
export class Claims {
  readonly #session: Session;
  readonly #reserved: readonly Reservation[];
  readonly #ledger = new Ledger();
  /** Entries that overlap an earlier one. The original forgets them, so here they only warn. */
  readonly #overlapping: Reservation[] = [];

  constructor(session: Session, options: TakenOptions, gone: readonly GoneEntry[]) {
    this.#session = session;
    this.#reserved = options.reserved ?? [];
    const source = options.gone?.file ?? "";
    for (const entry of gone) {
      const overlaps = this.#ledger.take({ ...entry, source });
      if (overlaps) this.#overlapping.push({ ...entry, holder: `${source}:${entry.line}` });
    }
  }

  holderOf(resource: Resource): LedgerEntry | undefined {
    const [clash] = findClashes(resource, this.#reserved);
    return clash ? { ...clash.held, source: clash.holder } : this.#ledger.holderOf(resource);
  }

  /** Takes a resource if it is free, and otherwise returns what is in the way. */
  take(resource: Resource, source: string, line?: number): LedgerEntry | undefined {
    return this.holderOf(resource) ?? this.#ledger.take({ source, line, ...resource });
  }

  /** Takes a resource for the running request. Returns the cause if a conflict is to be fatal. */
  claim(resource: Resource): string | undefined {
    const session = this.#session;
    const holding = this.take(resource, session.file, session.request.line);
    if (!holding) {
      const [clash] = findClashes(resource, this.#overlapping);
      if (clash) session.warn(describeClash(clash));
      return undefined;
    }
    const fatal = session.fatalConflicts.has(resource.kind);
    const conflict = `resource conflict allocating ${nameOf(resource)} (see ${holding.source})`;
    session.report(fatal ? "Fatal" : "Warning", conflict);
    return fatal ? describeEntry(holding) : undefined;
  }
}

export function describeEntry(holding: LedgerEntry): string {
  const line = holding.line === undefined ? "" : `, line ${holding.line}`;
  return describeClash({
    wanted: holding,
    held: holding,
    holder: holding.source + line,
    alias: false,
  });
}

function nameOf({ kind, start, size }: Resource): string {
  if (kind === "io") return `${size} bytes of IO at ${upperHexDigits(start)}`;
  if (kind === "mem") return `Memory at ${upperHexDigits(start)}`;
  return `${kind.toUpperCase()}${start}`;
}
