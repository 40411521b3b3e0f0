import {
  KernelError,
  type Device,
  type DeviceInfo,
  type Kernel,
  type LogEntry,
  type PowerState,
} from "@plugbus/driver-core";
import { watchMistakes, type Locator, type Mistake, type UserProgram } from "@plugbus/lab";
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
import { Disks } from "./disks.js";
import { recordIsolation, type Round } from "./isolation.js";
import { failureOf, OpenFiles, type OpenFileState } from "./open-files.js";
import { SoundRecorder, type Clip } from "./sound-recorder.js";
import { Timeline, type TimelineEntry } from "./timeline.js";

export interface Setup {
  readonly description: MachineDescription;
  /** The files that the description may name. */
  readonly files: ReadonlyMap<string, Uint8Array>;
  /** The disk images that were dropped on the page. */
  readonly disks: ReadonlyMap<string, Uint8Array>;
  /** The user's drivers and chips, and the list that collects their mistakes. Only in the sandbox. */
  readonly code?: { program: UserProgram; locate: Locator; mistakes: Mistake[] };
}

/** What is attached to a machine from outside. */
interface Probes {
  readonly timeline: Timeline;
  readonly sound: SoundRecorder;
  readonly disks: Disks;
  readonly mistakes: Mistake[];
  readonly locate: Locator;
}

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
  readonly timeline: readonly TimelineEntry[];
  /** The hardware's hints, and errors in the user's code. */
  readonly mistakes: readonly Mistake[];
  /** What was played since the state before this one. */
  readonly sound: readonly Clip[];
  /** Where each dropped disk image is, by its name. */
  readonly disks: ReadonlyMap<string, string>;
  /** Why the last action failed, if it did. */
  readonly failure: string | null;
}

const TRANSCRIPT_LINES = 2000;
const MOST_MISTAKES = 50;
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
  readonly #probes: Probes;
  readonly #files = new OpenFiles();
  readonly #transcript: ShellLine[] = [];
  #shell: Shell;
  #browsed = "/sys";
  #failure: string | null = null;

  static async boot({ description, files, disks, code }: Setup): Promise<LiveMachine> {
    const rounds: Round[] = [];
    const probes: Probes = {
      timeline: new Timeline(),
      sound: new SoundRecorder(),
      disks: new Disks(files, disks),
      mistakes: code?.mistakes ?? [],
      locate: code?.locate ?? (() => undefined),
    };
    const report = (mistake: Mistake): void => void probes.mistakes.push(mistake);
    let recording: Disposable | undefined;
    const machine = await bootMachine(description, {
      ...code?.program,
      files: probes.disks,
      beforeBoot(pc, kernel) {
        recording ??= recordIsolation(pc, rounds);
        probes.disks.insertInto(pc);
        probes.timeline.watch(pc, kernel);
        probes.sound.watch(pc, kernel);
        watchMistakes(pc, kernel, { locate: probes.locate, report });
      },
    });
    recording?.[Symbol.dispose]();
    machine.pc.checkInterrupts();
    return new LiveMachine(machine, rounds, probes);
  }

  private constructor(machine: Machine, rounds: readonly Round[], probes: Probes) {
    this.rounds = rounds;
    this.#machine = machine;
    this.#probes = probes;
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
      timeline: this.#probes.timeline.entries(),
      mistakes: this.#probes.mistakes.slice(0, MOST_MISTAKES),
      sound: this.#probes.sound.take(),
      disks: this.#probes.disks.places,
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
    this.#probes.timeline.add("command", "", line);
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
      placeOf: (error) => {
        const place = this.#probes.locate(error);
        return place && `${place.file}:${place.line}`;
      },
    });
  }

  #print(kind: ShellLine["kind"], text: string): void {
    const lines = this.#transcript;
    if (lines.push({ kind, text }) > 2 * TRANSCRIPT_LINES) lines.splice(0, TRANSCRIPT_LINES);
  }
}
