import { formatRange, formatResource, hex, hexDigits } from "@plugbus/pnp-format";
import type { Setting } from "../settings/setting.js";

const LOG_DIGITS = { io: 4, mem: 8, bus: 2 };

/** One line of the `resources` file: `io 0x220-0x22f`, `irq 5`, `dma disabled`. */
export function formatSetting({ kind, start, size, window }: Setting): string {
  const text =
    kind === "bus" ? `bus ${formatRange(start, size)}` : formatResource({ kind, start, size });
  return window && size > 0 ? `${text} window` : text;
}

/** The text of a device's `resources` file. */
export function formatResources(active: boolean, settings: readonly Setting[]): string {
  const lines = [`state = ${active ? "active" : "disabled"}`, ...settings.map(formatSetting)];
  return `${lines.join("\n")}\n`;
}

/** The form that the kernel log uses: `[io  0x0220-0x022f]`, `[dma 1]`. */
export function formatSettingForLog({ kind, start, size, window }: Setting): string {
  const flags = `${window ? " window" : ""}${size === 0 ? " disabled" : ""}`;
  if (kind === "irq" || kind === "dma") return `[${kind} ${start}${flags}]`;
  const ends = size > 1 ? [start, start + size - 1] : [start];
  const range = ends.map((end) => (kind === "bus" ? hexDigits : hex)(end, LOG_DIGITS[kind]));
  return `[${kind.padEnd(3)} ${range.join("-")}${flags}]`;
}
