import type { Logger } from "@plugbus/driver-core";
import { formatRange, formatResource, hex, hexDigits } from "@plugbus/pnp-format";
import type { Setting } from "../settings/setting.js";

const LOG_NUMBER = {
  io: (port: number) => hex(port, 4),
  mem: (address: number) => hex(address, 8),
  bus: (bus: number) => hexDigits(bus, 2),
  dma: String,
};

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

/** Logs settings as Linux does, which is all but the IRQs: `[io  0x0220-0x022f]`, `[dma 1]`. */
export function logSettings(log: Logger, settings: readonly Setting[]): void {
  for (const { kind, start, size, window } of settings) {
    if (kind === "irq") continue;
    const ends = size > 1 ? [start, start + size - 1] : [start];
    const range = ends.map((end) => LOG_NUMBER[kind](end)).join("-");
    log.debug(`[${kind.padEnd(3)} ${range}${window ? " window" : ""}${size ? "" : " disabled"}]`);
  }
}
