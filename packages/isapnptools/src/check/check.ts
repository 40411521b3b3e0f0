import { IsaPnpWire } from "@plugbus/isapnp-protocol";
import type { WireHost } from "@plugbus/isapnp-protocol";
import { boardReservations, isaPnpReservations } from "@plugbus/resource-solver";
import type { Reservation } from "@plugbus/resource-solver";
import { parseConf } from "../conf/parse.js";
import { reportParsing } from "../conf/report.js";
import { loadGone } from "../gone/load.js";
import { runStatements } from "../isapnp/apply.js";
import { Session } from "../isapnp/session.js";
import { FIRST_READ_PORT } from "../isolation.js";
import { reservationsIn } from "../options.js";
import type { TakenOptions } from "../options.js";
import { readFoundCard, searchCards } from "../pnpdump/scan.js";
import type { FoundCard } from "../pnpdump/scan.js";
import type { TextFile } from "../text/source.js";
import { Transcript } from "../transcript.js";
import type { ToolResult } from "../transcript.js";
import { Conflicts } from "./conflicts.js";
import { Findings } from "./findings.js";
import { checkOffers } from "./offers.js";
import { rehearsalHost } from "./rehearsal.js";
import { Walk } from "./walk.js";

/**
 * Compares an isapnp.conf with what the cards offer, as `isapnp --check` does. The cards are
 * numbered and read, but none of their settings is written. The status is 1 if there is an error,
 * which includes whatever would make a run fail or skip a statement.
 */
export function checkIsapnpConf(
  host: WireHost,
  conf: TextFile,
  options: TakenOptions = {},
): ToolResult {
  const transcript = new Transcript();
  const gone = loadGone(options.gone, transcript);
  const parsed = parseConf(conf.text);
  if (!gone || !reportParsing(conf.file, { ...parsed, warnings: [] }, transcript)) {
    return transcript.end(1);
  }

  const taken = [...boardReservations(), ...reservationsIn(options, gone)];
  const findings = new Findings();
  for (const warning of parsed.warnings) findings.warning(warning, warning.message);
  // This comes first, as reading the cards undoes the numbers and the read port that a BIOS gave.
  const rehearsal = new Session(rehearsalHost(host), conf.file, new Transcript(), false);
  runStatements(rehearsal, parsed.statements, options, gone);
  const wire = new IsaPnpWire(host, FIRST_READ_PORT);
  const walk = new Walk(readCards(wire, taken), taken, findings, rehearsal.answers);
  for (const statement of parsed.statements) walk.visit(statement);

  const readPort = isaPnpReservations(walk.readPort ?? wire.readPort);
  const conflicts = new Conflicts(taken, readPort, findings);
  for (const device of walk.devices.values()) {
    device.reportRepeats(findings);
    conflicts.check(device, checkOffers(device, findings), walk.portsAreFatal);
    if (!device.activation && device.finalValues().length > 0) {
      findings.warning(device.place, `${device.label} is given settings, but no (ACT Y)`);
    }
  }
  findings.addRunFailures(rehearsal.failures);
  findings.print(conf.file, transcript);
  return transcript.end(findings.hasErrors ? 1 : 0);
}

function readCards(wire: IsaPnpWire, taken: readonly Reservation[]): FoundCard[] {
  const silent = (): void => undefined;
  const cards = searchCards(wire, taken, { ignoreChecksum: true }, silent).map((identifier, at) =>
    readFoundCard(wire, at + 1, identifier, silent),
  );
  wire.waitForKey();
  return cards;
}
