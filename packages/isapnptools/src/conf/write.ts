import { hex } from "@plugbus/pnp-format";
import type { Assignment } from "@plugbus/resource-solver";
import { formatIdentity } from "../text/identity.js";
import {
  ALL_CONFLICTS_FATAL,
  comment,
  deviceOpening,
  hasRegister,
  isSpellable,
  nameClause,
  registerIndexes,
  settingClause,
} from "./statements.js";

export interface ConfDevice {
  readonly logical: number;
  /** For the line that isapnp prints when it activates the device. */
  readonly name?: string | undefined;
  /** Its settings, as the solver gives them. With null it is left as it is. */
  readonly assignment: Pick<Assignment, "descriptors" | "values"> | null;
  /** Written as a comment, such as the reason why it has no settings. */
  readonly note?: string | undefined;
}

export interface ConfCard {
  readonly id: string;
  readonly serial: number;
  readonly name?: string | undefined;
  readonly devices: readonly ConfDevice[];
}

export interface WriteConfOptions {
  /** One that none of the settings covers. */
  readonly readPort: number;
  /** Written as a comment at the top. */
  readonly title?: string | undefined;
}

/** A short isapnp.conf that holds only the given settings, and activates those devices. */
export function writeIsapnpConf(
  cards: readonly ConfCard[],
  { readPort, title }: WriteConfOptions,
): string {
  const preamble = [
    ...(title ? [comment(title)] : []),
    `(READPORT ${hex(readPort, 4)})`,
    "(ISOLATE PRESERVE)",
    "(IDENTIFY *)",
    "(VERBOSITY 2)",
    ALL_CONFLICTS_FATAL,
  ];
  const paragraphs = cards.map((card) => [
    comment(card.name ? `${card.name} (${formatIdentity(card)})` : formatIdentity(card)),
    ...(isSpellable(card)
      ? card.devices.flatMap((device) => deviceLines(card, device))
      : [comment("CONFIGURE cannot spell this id, so the card is left as it is.")]),
  ]);
  return [preamble, ...paragraphs, ["(WAITFORKEY)"]]
    .map((lines) => `${lines.join("\n")}\n`)
    .join("\n");
}

function deviceLines(card: ConfCard, { logical, name, assignment, note }: ConfDevice): string[] {
  if (!assignment) {
    const device = `Device ${logical}${name ? ` (${name})` : ""}`;
    return [comment(`${device} is left out${note ? `: ${note}` : "."}`)];
  }
  const indexes = registerIndexes(assignment.descriptors);
  const clauses = assignment.descriptors.flatMap((descriptor, at) => {
    const [value, index = 0] = [assignment.values[at], indexes[at]];
    if (!value || !hasRegister(descriptor, index)) return [];
    return [settingClause(descriptor, index, value.start, { check: false })];
  });
  const label = nameClause(card, logical, name === "" ? undefined : name);
  return [
    ...(note ? [comment(note)] : []),
    deviceOpening(`CONFIGURE ${formatIdentity(card)}`, logical),
    ...[...clauses, label, "(ACT Y)"].map((clause) => `  ${clause}`),
    "))",
  ];
}
