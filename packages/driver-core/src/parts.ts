import { KernelError, messageOf } from "./base/errors.js";
import { createKernelLog, type KernelLog } from "./base/log.js";
import { DeviceNumbers } from "./character/numbers.js";
import type { Kernel } from "./kernel.js";
import { Model } from "./model/model.js";
import { CommandLine } from "./modules/command-line.js";
import { ModuleTable } from "./modules/module-table.js";
import type { Deferral } from "./operations/deferred.js";
import { DeviceOperations } from "./operations/device-operations.js";
import { Power } from "./power/power.js";
import type { AsyncContext } from "./scheduling/async-context.js";
import { CallTracker } from "./scheduling/calls.js";
import { Requests, type Stall } from "./scheduling/requests.js";
import { Scheduler } from "./scheduling/scheduler.js";
import { TransitionLock } from "./scheduling/transition-lock.js";
import type { Lifetime } from "./scope/lifetime.js";
import { RootLifetime } from "./scope/root-lifetime.js";
import { AcquisitionHooks, type ScopeRuntime } from "./scope/runtime.js";
import { Services } from "./scope/services.js";
import type { KernelClock } from "./time/clock.js";
import { Timekeeper } from "./time/timekeeper.js";
import { MountTree } from "./vfs/mounts.js";
import { createFileSystem, type FileSystem } from "./views/file-system.js";
import { mountViews } from "./views/mount-views.js";

export interface KernelOptions {
  /** Stamps the log and times all sleeps. Without it, sleeps take real time and every stamp is 0. */
  readonly clock?: KernelClock | undefined;
  /** `module.parameter=value` and bare parameters, separated by spaces. */
  readonly commandLine?: string | undefined;
  /** How many lines the log keeps. By default 10,000. */
  readonly logLines?: number | undefined;
  /** Real milliseconds after which a request that still waits is reported. By default 5,000. */
  readonly stallTimeout?: number | undefined;
  /**
   * Such as a `new AsyncLocalStorage()`. With it, a callback that asks for a transition of its own
   * device after an `await` gets its `EDEADLK` at once, and not after `stallTimeout`.
   */
  readonly asyncContext?: AsyncContext | undefined;
  /** Loads modules from the catalogue when a device with one of their aliases is added. */
  readonly autoload?: boolean | undefined;
}

/** The layers of one kernel. Only `Kernel` and its boot and teardown see all of them. */
export interface Parts {
  readonly log: KernelLog;
  readonly runtime: ScopeRuntime;
  readonly root: RootLifetime;
  readonly model: Model<DeviceOperations>;
  readonly power: Power;
  readonly commandLine: CommandLine;
  readonly modules: ModuleTable;
  readonly numbers: DeviceNumbers;
  readonly fs: FileSystem;
  /** Makes a second `dispose` wait for the first. */
  readonly disposal: TransitionLock;
}

/** Builds the layers from the bottom up, handing each what it needs of those below. */
export function assemble(options: KernelOptions, kernel: () => Kernel): Parts {
  const { clock, logLines = 10_000, stallTimeout = 5000 } = options;
  if (!(stallTimeout >= 0)) {
    throw new KernelError("EINVAL", `stallTimeout must be 0 or more, not ${stallTimeout}`);
  }
  if (!Number.isInteger(logLines) || logLines < 1) {
    throw new KernelError("EINVAL", `logLines must be 1 or more, not ${logLines}`);
  }
  const log = createKernelLog(() => clock?.now() ?? 0, logLines);
  const logError = (error: unknown): void => log.error(messageOf(error), { cause: error });
  const time = new Timekeeper(clock, logError, (action) => calls.runDetached(action));
  const scheduler = new Scheduler(logError);
  const calls: CallTracker = new CallTracker(time, options.asyncContext);
  const findStalls = (): Stall[] => kernel().stalls();
  const requests = new Requests({ scheduler, calls, log, stallTimeout, findStalls });
  const [acquisitions, services] = [new AcquisitionHooks(), new Services()];
  const runtime = { kernel, log, time, scheduler, calls, requests, acquisitions, services };
  const root = new RootLifetime(runtime);

  const commandLine = new CommandLine(options.commandLine ?? "");
  const modules = new ModuleTable(root, commandLine);
  const mounts = new MountTree();
  const numbers = new DeviceNumbers(mounts, modules);
  const fs = createFileSystem(mounts, numbers, time);
  const model = new Model(
    runtime,
    (path) => fs.exists(`/sys${path}`),
    (self) => new DeviceOperations(self, root, numbers),
  );
  const power = new Power(model, model.operations);
  const deferrals = (): Deferral[] => model.operations.deferred.list();
  mountViews(mounts, { model, modules: modules.loaded, numbers, commandLine, deferrals });

  if (options.autoload) {
    model.uevents.subscribe(({ action, variables: { MODALIAS } }) => {
      if (action !== "add" || MODALIAS === undefined) return;
      scheduler.later(() => scheduler.start(modules.loadServing(MODALIAS)));
    });
  }
  const disposal = new TransitionLock();
  return { log, runtime, root, model, power, commandLine, modules, numbers, fs, disposal };
}

/** The kernel's own lifetime, then those of its modules, then those of its bound devices. */
export function lifetimesOf({ root, modules, model }: Parts): Lifetime[] {
  return [
    root,
    ...[...modules.loaded.values()].flatMap(({ instance }) => instance ?? []),
    ...[...model.devices()].flatMap(({ binding }) => binding ?? []),
  ];
}
