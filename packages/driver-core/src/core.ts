import { isPromise, type MaybePromise } from "@plugbus/revocable";
import { Callbacks } from "./async/callbacks.js";
import { ScheduledTask, Scheduler } from "./async/scheduler.js";
import { watchForStall } from "./async/stalls.js";
import type { Steps } from "./async/steps.js";
import { DeferredProbes } from "./binding/deferred.js";
import { DeviceNumbers } from "./character/numbers.js";
import { KernelError, messageOf, throwTeardownErrors } from "./errors.js";
import { createKernelLog, type KernelLog } from "./events/log.js";
import { Uevents } from "./events/uevents.js";
import { MountTree } from "./fs/mounts.js";
import type { Acquisition, Kernel, KernelOptions } from "./kernel.js";
import type { BusNode } from "./model/bus-node.js";
import type { DeviceNode } from "./model/device-node.js";
import type { Subsystem } from "./model/subsystem.js";
import { CommandLine } from "./modules/command-line.js";
import { ModuleTable } from "./modules/module-table.js";
import { Power } from "./power/power.js";
import { Lifetime } from "./scope/lifetime.js";
import type { Scope } from "./scope/scope.js";
import { Services, type Service } from "./scope/services.js";

/** A longer delay makes `setTimeout` fire at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

class KernelLifetime extends Lifetime {
  readonly name = "the kernel";
  readonly log = this.core.log;
}

/** The state of one kernel, which its parts share. `Kernel` is its public face. */
export class Core {
  /** Set by the kernel as soon as it exists. */
  kernel!: Kernel;
  readonly log: KernelLog;
  readonly stallTimeout: number;
  readonly commandLine: CommandLine;
  readonly lifetime: Lifetime;
  readonly callbacks: Callbacks;
  readonly logError = (error: unknown): void => this.log.error(messageOf(error));
  readonly scheduler: Scheduler = new Scheduler(this.logError);
  readonly uevents: Uevents = new Uevents(this.logError);
  readonly deferred: DeferredProbes = new DeferredProbes(this);
  readonly services: Services = new Services(this);
  readonly power: Power = new Power(this);
  readonly modules: ModuleTable = new ModuleTable(this);
  readonly mounts: MountTree = new MountTree();
  readonly numbers: DeviceNumbers = new DeviceNumbers(this);
  readonly buses: Map<string, BusNode> = new Map();
  readonly classes: Map<string, Subsystem> = new Map();
  readonly topDevices: Map<string, DeviceNode> = new Map();
  readonly acquisitionHooks: Set<(acquisition: Acquisition) => void> = new Set();
  booting = false;
  #serial = 0;

  constructor(options: KernelOptions) {
    const { clock, logLines = 10_000, stallTimeout = 5000, commandLine = "" } = options;
    if (!(stallTimeout >= 0)) {
      throw new KernelError("EINVAL", `stallTimeout must be 0 or more, not ${stallTimeout}`);
    }
    if (!Number.isInteger(logLines) || logLines < 1) {
      throw new KernelError("EINVAL", `logLines must be 1 or more, not ${logLines}`);
    }
    this.log = createKernelLog(clock ?? { now: () => 0 }, logLines);
    this.stallTimeout = stallTimeout > LONGEST_TIMER ? Infinity : stallTimeout;
    this.callbacks = new Callbacks(options.asyncContext);
    this.commandLine = new CommandLine(commandLine);
    this.lifetime = new KernelLifetime(this);
  }

  nextSerial(): number {
    return this.#serial++;
  }

  /** The given devices and all below them, each parent before its children. */
  *devices(roots: Iterable<DeviceNode> = this.topDevices.values()): Generator<DeviceNode, void> {
    const stack = [...roots].reverse();
    for (let device = stack.pop(); device; device = stack.pop()) {
      yield device;
      for (const child of device.children.reverse()) stack.push(child);
    }
  }

  *lifetimes(): Generator<Lifetime, void> {
    yield this.lifetime;
    yield* this.modules.loaded.values();
    for (const { binding } of this.devices()) if (binding) yield binding;
  }

  announceAcquisition(owner: Scope, label: string, service?: Service<unknown>): void {
    for (const hook of this.acquisitionHooks) hook({ owner, label, ...(service && { service }) });
  }

  /** Calls a listener whose failure must not disturb the transition that it is told of. */
  guarded(listener: () => void): void {
    try {
      listener();
    } catch (error) {
      this.logError(error);
    }
  }

  /** Runs steps for a caller who may wait for them. */
  request<T>(request: string, steps: Steps<T>): MaybePromise<T> {
    const task = new ScheduledTask(this.scheduler, steps);
    const { started, inRelease } = this.callbacks;
    const result = task.run();
    if (!isPromise(result)) return result;
    if (inRelease) {
      // Giving up here would let the teardown free what is still in use. Its own caller may give up.
      this.scheduler.current?.adopt(task);
      return result;
    }
    const isSuspect = this.callbacks.suspects(started);
    return watchForStall(this, request, result, () =>
      task.queued ? [...this.lifetimes()].find(isSuspect) : undefined,
    );
  }

  settle(): MaybePromise<void> {
    const settling = this.scheduler.settle();
    if (isPromise(settling)) return watchForStall(this, "settling", settling);
  }

  teardown(subject: string, steps: (errors: unknown[]) => Steps): MaybePromise<void> {
    return this.request(`teardown of ${subject}`, this.reportingErrors(subject, steps));
  }

  *reportingErrors(subject: string, steps: (errors: unknown[]) => Steps): Steps {
    const errors: unknown[] = [];
    yield* steps(errors);
    throwTeardownErrors(subject, errors);
  }
}
