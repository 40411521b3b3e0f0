import type { JumperedCardEntry } from "@plugbus/machine-description";
import { hex, type Resource } from "@plugbus/pnp-format";
import { readInteger } from "@plugbus/text-input";

type JumperedCard = Pick<JumperedCardEntry, "chip" | "resources">;

interface JumperedDriver {
  readonly name: string;
  readonly takesIrq: boolean;
  /** Without parameters it tries the standard addresses. */
  readonly scans: boolean;
}

const serial = { name: "serial", takesIrq: true, scans: true };
const DRIVERS = new Map<string | undefined, JumperedDriver>([
  ["uart", serial],
  ["modem", serial],
  ["parallel", { name: "parport", takesIrq: true, scans: true }],
  ["gameport", { name: "gameport", takesIrq: false, scans: true }],
  ["ne2000", { name: "ne2000", takesIrq: true, scans: false }],
  ["dio", { name: "dio", takesIrq: true, scans: false }],
  ["watchdog", { name: "watchdog", takesIrq: false, scans: false }],
]);

function startOf(card: JumperedCard | undefined, kind: Resource["kind"]): number | undefined {
  return card?.resources.find((resource) => resource.kind === kind)?.start;
}

function valuesOf(words: readonly string[], name: string): string[] {
  const word = words.findLast((other) => other.startsWith(`${name}=`));
  return word?.slice(name.length + 1).split(",") ?? [];
}

function withValues(words: readonly string[], name: string, values: readonly string[]): string[] {
  const word = values.length > 0 ? [`${name}=${values.join(",")}`] : [];
  const at = words.findLastIndex((other) => other.startsWith(`${name}=`));
  return at < 0 ? [...words, ...word] : words.toSpliced(at, 1, ...word);
}

/**
 * A jumpered card's driver is told where to look on the command line. This keeps that true when a
 * card is moved, added (no `before`) or taken out (no `after`).
 */
export function followCard(
  cmdline: string,
  before: JumperedCard | undefined,
  after: JumperedCard | undefined,
): string {
  const driver = DRIVERS.get((before ?? after)?.chip?.name);
  if (!driver) return cmdline;
  const [baseName, irqName] = [`${driver.name}.base`, `${driver.name}.irq`];
  const words = cmdline.match(/(?:[^\s"]|"[^"]*")+/g) ?? [];
  const [bases, irqs] = [valuesOf(words, baseName), valuesOf(words, irqName)];
  const isOldBase = (written: string): boolean => {
    const reading = readInteger(written);
    return "value" in reading && reading.value === startOf(before, "io");
  };
  const at = before ? bases.findIndex(isOldBase) : bases.length;
  if (at < 0 || (driver.scans && bases.length === 0)) return cmdline;

  const [base, irq = 0] = [startOf(after, "io"), startOf(after, "irq")];
  // The lists go in step, so a line can be given only if all before it are.
  const hasIrq = driver.takesIrq && (before ? at < irqs.length : at === irqs.length);
  bases.splice(at, 1, ...(base === undefined ? [] : [hex(base)]));
  if (hasIrq) irqs.splice(at, 1, ...(base === undefined ? [] : [String(irq)]));
  return withValues(withValues(words, baseName, bases), irqName, irqs).join(" ");
}
