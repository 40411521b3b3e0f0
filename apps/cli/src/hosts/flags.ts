import { InvalidArgumentError, Option } from "commander";
import type { Command } from "commander";

/** Only the command line can name hardware: there is no default, and no description has a say. */
export type HostChoice =
  | { readonly kind: "qemu" }
  | { readonly kind: "serial" | "ports" | "replay"; readonly path: string };

export interface HostFlags {
  readonly host?: HostChoice | undefined;
  readonly baud?: number | undefined;
  readonly record?: string | undefined;
}

const HOST_FORMS = "qemu, serial:DEVICE, ports:FILE or replay:FILE";

function parseHost(text: string): HostChoice {
  if (text === "qemu") return { kind: text };
  const [, kind, path] = /^(\w+):(.+)$/s.exec(text) ?? [];
  if (path && (kind === "serial" || kind === "ports" || kind === "replay")) return { kind, path };
  throw new InvalidArgumentError(`Expected ${HOST_FORMS}.`);
}

export function parseCount(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Expected a number.");
}

export function baudOption(description: string): Option {
  return new Option("--baud <rate>", `${description}; 115200 by default`).argParser(parseCount);
}

export const HOST_OPTIONS = ["--host", "--baud", "--record"];

/** Adds the options of every command that can run on other hardware. --host replaces `others`. */
export function withHostOptions(command: Command, others: string[] = []): Command {
  const host = new Option("--host <host>", `the hardware to use: ${HOST_FORMS}`);
  return command
    .addOption(host.argParser(parseHost).conflicts(others))
    .addOption(baudOption("the rate that the bridge's floppy was written for"))
    .option("--record <file>", "save every access, for --host replay:FILE");
}

export function isRealHardware({ host }: HostFlags): boolean {
  return host?.kind === "serial" || host?.kind === "ports";
}

/** If not, a command runs on the virtual PC as it is, and loads no code for other hosts. */
export function usesHostOptions({ host, baud, record }: HostFlags): boolean {
  return (host ?? baud ?? record) !== undefined;
}
