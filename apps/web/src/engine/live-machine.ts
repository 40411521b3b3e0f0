import {
  KernelError,
  type Device,
  type DeviceInfo,
  type Kernel,
  type LogEntry,
  type PowerState,
} from "@plugbus/driver-core";
import {
  bootMachine,
  createShell,
  type Completion,
  type DeviceSummary,
  type Machine,
  type Shell,
} from "@plugbus/machine";
import type { MachineDescription } from "@plugbus/machine-description";
import { pnpLayer } from "@plugbus/pnp-core";
import type { CardInfo } from "@plugbus/virtual-pc";
import { browse, type Listing } from "./browse.js";
import { recordIsolation, type Round } from "./isolation.js";
import { failureOf, OpenFiles, type OpenFileState } from "./open-files.js";

export interface ShellLine {
  readonly kind: "command" | "output" | "error";
  readonly text: string;
}

export type Action =
  | { readonly type: "run"; readonly line: string }
  | { readonly type: "open" | "browse"; readonly path: string }
  | { readonly type: "read" | "close"; readonly file: number }
  | { readonly type: "write"; readonly file: number; readonly line: string }
  | { readonly type: "add-consumer"; readonly bus: string; readonly name: string };

/** Everything that the page shows of a running machine. */
export interface KernelState {
  readonly power: PowerState;
  readonly tree: readonly DeviceInfo[];
  /** What a card or device calls itself, by its path. */
  readonly titles: ReadonlyMap<string, string>;
  readonly devices: readonly DeviceSummary[];
  /** By bus. */
  readonly drivers: ReadonlyMap<string, readonly string[]>;
  readonly cards: readonly CardInfo[];
  readonly faults: readonly string[];
  readonly log: readonly LogEntry[];
  readonly files: readonly OpenFileState[];
  readonly listing: Listing;
  readonly cwd: string;
  readonly transcript: readonly ShellLine[];
  /** Why the last action failed, if it did. */
  readonly failure: string | null;
}

const TRANSCRIPT_LINES = 2000;
const CONSUMER = "consumer";

/** No sample driver waits for another device, so this one is there to show links and deferral. */
function addConsumer(kernel: Kernel, supplier: Device): void {
  const { platform } = kernel;
  if (!kernel.fs.exists(`/sys/bus/platform/drivers/${CONSUMER}`)) {
    platform.addDriver<Device, undefined>({
      name: CONSUMER,
      probe(device) {
        if (device.data.state === "removed") device.defer(`${device.data.name} has gone`);
        device.dependOn(device.data, { autoprobe: true });
      },
    });
  }
  let id = 0;
  while (platform.bus.findDevice(`${CONSUMER}.${id}`)) id++;
  platform.addDevice({ name: CONSUMER, id, data: supplier });
}

/** A booted machine, with the shell and the files that the user has on it. */
export class LiveMachine {
  /** Of the first boot. */
  readonly rounds: readonly Round[];
  readonly #machine: Machine;
  readonly #files = new OpenFiles();
  readonly #transcript: ShellLine[] = [];
  #shell: Shell;
  #browsed = "/sys";
  #failure: string | null = null;

  static async boot(description: MachineDescription): Promise<LiveMachine> {
    const rounds: Round[] = [];
    let recording: Disposable | undefined;
    const machine = await bootMachine(description, {
      beforeBoot: (pc) => void (recording ??= recordIsolation(pc, rounds)),
    });
    recording?.[Symbol.dispose]();
    return new LiveMachine(machine, rounds);
  }

  private constructor(machine: Machine, rounds: readonly Round[]) {
    this.rounds = rounds;
    this.#machine = machine;
    this.#shell = this.#startShell();
  }

  state(): KernelState {
    const machine = this.#machine;
    const { kernel } = machine;
    const { fs } = kernel;
    const devices = machine.devices();
    const cards = (kernel.find(pnpLayer)?.protocols ?? []).flatMap((protocol) => protocol.cards);
    return {
      titles: new Map([
        ...cards.map(({ node, description }) => [node.path, description] as const),
        ...devices.map(({ path, title }) => [path, title] as const),
      ]),
      power: kernel.powerState,
      tree: kernel.describeDevices(),
      devices,
      drivers: new Map(fs.list("/sys/bus").map((bus) => [bus, fs.list(`/sys/bus/${bus}/drivers`)])),
      cards: machine.pc.cards(),
      faults: machine.faults(),
      log: kernel.log.entries(),
      files: this.#files.list(),
      listing: browse(fs, this.#browsed),
      cwd: this.#shell.cwd,
      transcript: this.#transcript.slice(-TRANSCRIPT_LINES),
      failure: this.#failure,
    };
  }

  complete(line: string): Completion {
    return this.#shell.complete(line);
  }

  async act(action: Action): Promise<KernelState> {
    this.#failure = null;
    try {
      await this.#perform(action);
      await this.#machine.kernel.settle();
    } catch (error) {
      this.#failure = failureOf(error);
    }
    // A read that the action has woken reports a few promises later.
    await new Promise((resolve) => setTimeout(resolve));
    return this.state();
  }

  async #perform(action: Action): Promise<void> {
    const { kernel } = this.#machine;
    switch (action.type) {
      case "run":
        return this.#run(action.line);
      case "browse":
        this.#browsed = action.path;
        return;
      case "open":
        return this.#files.open(kernel.fs, action.path);
      case "read":
        this.#files.read(action.file);
        return;
      case "write":
        return this.#files.write(action.file, action.line);
      case "close":
        return this.#files.close(action.file);
      case "add-consumer": {
        const supplier = kernel.findBus(action.bus)?.findDevice(action.name);
        if (!supplier) throw new KernelError("ENODEV", `${action.name} has gone`);
        addConsumer(kernel, supplier);
      }
    }
  }

  async #run(line: string): Promise<void> {
    this.#print("command", line);
    await this.#shell.run(line);
    if (!this.#shell.ended) return;
    await this.#shell[Symbol.asyncDispose]();
    this.#shell = this.#startShell();
    this.#print("output", "A new shell has started.");
  }

  #startShell(): Shell {
    return createShell(this.#machine, {
      write: (text) => text && this.#print("output", text.replace(/\n$/, "")),
      error: (line) => this.#print("error", (this.#failure = line)),
    });
  }

  #print(kind: ShellLine["kind"], text: string): void {
    const lines = this.#transcript;
    if (lines.push({ kind, text }) > 2 * TRANSCRIPT_LINES) lines.splice(0, TRANSCRIPT_LINES);
  }
}
