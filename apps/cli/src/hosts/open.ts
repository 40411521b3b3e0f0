import { openBridge, openPortDevice, openQemu, recordHost, replayHost } from "@plugbus/hosts";
import type { OpenHost } from "@plugbus/hosts";
import type { MachineDescription } from "@plugbus/machine-description";
import { createVirtualPc } from "@plugbus/virtual-pc";
import type { VirtualPc, VirtualPcOptions } from "@plugbus/virtual-pc";
import { protectInputs } from "../frame/files.js";
import { printError } from "../frame/terminal.js";
import type { HostFlags } from "./flags.js";
import { CableProgress } from "./progress.js";

/** What QEMU or the virtual PC is to be built from. Other hosts are as they are. */
export interface Hardware {
  readonly description?: MachineDescription | undefined;
  readonly options?: VirtualPcOptions | undefined;
  /** The virtual PC, if the caller has built it already. */
  readonly pc?: VirtualPc | undefined;
}

const EMPTY_PC: MachineDescription = { cmdline: "", reserved: [], isa: [], isapnp: [] };

function virtualHost(pc: VirtualPc): OpenHost {
  return {
    ...pc.host,
    reserved: [],
    warnings: [],
    cards: () => pc.cards(),
    devices: () => pc.devices(),
    act: (name, action, args) => pc.act(name, action, args),
    plug: (label) => pc.plug(label),
    unplug: (label) => pc.unplug(label),
    powerCycle: () => pc.powerCycle(),
    flush: () => pc.flush(),
    [Symbol.dispose]: () => pc.flush(),
  };
}

function bridgeWithProgress(device: string, baud: number | undefined): OpenHost {
  const progress = new CableProgress(device);
  const host = openBridge(device, { baud, onProgress: progress.update });
  return {
    ...host,
    [Symbol.dispose]() {
      using _ = progress;
      host[Symbol.dispose]();
    },
  };
}

function openChosen({ host, baud }: HostFlags, hardware: Hardware): OpenHost {
  const { description = EMPTY_PC, options, pc } = hardware;
  if (baud !== undefined && host?.kind !== "serial" && host?.kind !== "replay") {
    throw new Error("--baud is for --host serial:DEVICE");
  }
  switch (host?.kind) {
    case "qemu":
      return openQemu(description, options);
    case "serial":
      return bridgeWithProgress(host.path, baud);
    case "ports":
      return openPortDevice(host.path);
    case "replay":
      return replayHost(host.path);
    case undefined:
      return virtualHost(pc ?? createVirtualPc(description, options));
  }
}

/** Opens what --host names, or else the virtual PC, and records it if --record asks for that. */
export function openHost(flags: HostFlags, hardware: Hardware = {}): OpenHost {
  const { host: choice, record } = flags;
  if (choice?.kind === "replay") protectInputs([choice.path], record);
  if (record === "-") throw new Error("--record needs a file, not standard output");
  const host = openChosen(flags, hardware);
  for (const warning of host.warnings) printError(["yellow", "plugbus: "], `${warning}\n`);
  try {
    return record === undefined ? host : recordHost(host, record);
  } catch (error) {
    closeAfterFailure(host);
    throw error;
  }
}

function closeAfterFailure(host: OpenHost): void {
  try {
    host[Symbol.dispose]();
  } catch {
    // The first error is the cause, and this one only follows from it.
  }
}

/** Runs `work` and closes the host, so that a result is never shown before its last write is done. */
export function useHost<Result>(
  flags: HostFlags,
  hardware: Hardware,
  work: (host: OpenHost) => Result,
): Result {
  const host = openHost(flags, hardware);
  let result: Result;
  try {
    result = work(host);
    // This throws if the link was lost, even if `work` has caught that error.
    host.clock.delay(0);
  } catch (error) {
    closeAfterFailure(host);
    throw error;
  }
  host[Symbol.dispose]();
  return result;
}
