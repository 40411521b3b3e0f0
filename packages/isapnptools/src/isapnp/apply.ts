import type { WireHost } from "@plugbus/isapnp-protocol";
import { printableLines } from "@plugbus/pnp-format";
import { parseConf } from "../conf/parse.js";
import { reportParsing } from "../conf/report.js";
import type { Statement } from "../conf/syntax.js";
import { loadGone } from "../gone/load.js";
import type { GoneEntry } from "../gone/parse.js";
import type { TakenOptions } from "../options.js";
import { formatRemark } from "../text/source.js";
import type { TextFile } from "../text/source.js";
import { excerpt } from "../text/words.js";
import { Transcript } from "../transcript.js";
import type { ToolResult } from "../transcript.js";
import { Claims } from "./claims.js";
import { DeviceRun } from "./device.js";
import { identify, isolate, setReadPort } from "./discovery.js";
import { selectCard } from "./select-card.js";
import { RequestFailure, Session } from "./session.js";

const DEBUG_BANNER = "plugbus isapnp: each request is shown as it is read, and again as it runs.\n";

/**
 * Runs an isapnp.conf against the cards, as `isapnp` does. Nothing runs after a syntax error, and
 * the first request that fails ends the run. Faults of the file are reported, never thrown.
 */
export function applyIsapnpConf(
  host: WireHost,
  conf: TextFile,
  options: TakenOptions = {},
): ToolResult {
  const transcript = new Transcript();
  const gone = loadGone(options.gone, transcript);
  if (!gone) return transcript.end(1);

  const parsed = parseConf(conf.text);
  if (parsed.echoes) transcript.print(DEBUG_BANNER);
  for (const echo of parsed.echoes ?? []) transcript.print(`Got ${printableLines(echo)}`);
  if (!reportParsing(conf.file, parsed, transcript)) return transcript.end(1);

  const session = new Session(host, conf.file, transcript, parsed.echoes !== undefined);
  return transcript.end(runStatements(session, parsed.statements, options, gone) ? 0 : 1);
}

/** Says whether the run reached the end of the file. */
export function runStatements(
  session: Session,
  statements: readonly Statement[],
  options: TakenOptions,
  gone: readonly GoneEntry[],
): boolean {
  const claims = new Claims(session, options, gone);
  session.biosReadPort = options.biosReadPort;
  try {
    for (const statement of statements) runStatement(session, claims, statement);
  } catch (error) {
    if (!(error instanceof RequestFailure)) throw error;
    const { keyword, argument, line, column } = session.request;
    const request = `'${keyword} ${excerpt(argument)}'`;
    session.report(
      "Fatal",
      `Error occurred executing request ${request} --- further action aborted`,
    );
    session.transcript.complain(
      formatRemark(session.file, { line, column, message: error.message }),
    );
    return false;
  }
  return true;
}

function runStatement(session: Session, claims: Claims, statement: Statement): void {
  session.begin(statement);
  switch (statement.type) {
    case "ignore-crc":
      session.ignoreChecksum = true;
      return;
    case "verify-ld":
      session.verifyDevice = statement.on;
      return;
    case "verbosity":
      session.verbosity = statement.value;
      return;
    case "identify-format":
      session.identifyFormat = statement.template;
      return;
    case "conflict":
      if (statement.fatal) session.fatalConflicts.add(statement.kind);
      else session.fatalConflicts.delete(statement.kind);
      return;
    case "read-port": {
      setReadPort(session, claims, statement.value);
      return;
    }
    case "isolate": {
      isolate(session, claims, statement.clear);
      return;
    }
    case "identify": {
      identify(session, statement.csn);
      return;
    }
    case "wait-for-key": {
      session.wire.waitForKey();
      session.cardsWaitForKey = true;
      return;
    }
    case "csn":
    case "configure": {
      const card = selectCard(session, statement);
      if (!card) return;
      for (const clause of statement.devices) new DeviceRun(session, claims, card, clause).run();
    }
  }
}
