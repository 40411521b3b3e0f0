import { isPromise, type MaybePromise } from "@plugbus/revocable";
import { KernelError, toKernelError } from "../base/errors.js";
import { TrackedRegistration, type Registration } from "../base/registration.js";
import type { Steps } from "../base/steps.js";
import { Call } from "../scheduling/calls.js";
import type { Lifetime } from "../scope/lifetime.js";
import type { ScopeRuntime } from "../scope/runtime.js";
import { Catalogue } from "./catalogue.js";
import type { CommandLine } from "./command-line.js";
import { ModuleInstance, type GivenParameters } from "./module-instance.js";
import type { ModuleLifecycle } from "./module-lifecycle.js";
import type { Module, ModuleInfo, Modules } from "./module.js";

/** Unloads one instance of a module, and not a later one of the same name. */
class ModuleRegistration extends TrackedRegistration {
  readonly #table: ModuleTable;
  readonly #entry: ModuleLifecycle;
  readonly #instance: ModuleInstance;

  constructor(table: ModuleTable, entry: ModuleLifecycle, instance: ModuleInstance) {
    super();
    this.#table = table;
    this.#entry = entry;
    this.#instance = instance;
  }

  dispose(): MaybePromise<void> {
    if (this.#entry.instance === this.#instance)
      return this.#table.unloadEntry(this.#entry, this.#instance);
  }
}

/** Loads and unloads the modules of one kernel. */
export class ModuleTable implements Modules {
  /** The modules that have an instance. Dependencies come before their users. */
  readonly loaded: Map<string, ModuleLifecycle> = new Map();
  readonly #catalogue = new Catalogue();
  readonly #kernel: Lifetime;
  readonly #runtime: ScopeRuntime;
  readonly #commandLine: CommandLine;

  constructor(kernel: Lifetime, commandLine: CommandLine) {
    this.#kernel = kernel;
    this.#runtime = kernel.runtime;
    this.#commandLine = commandLine;
  }

  add(...modules: readonly Module[]): void {
    for (const module of modules) {
      const entry = this.#catalogue.resolve(module);
      if (entry.state === "loading" || entry.state === "live") checkSameModule(entry, module);
      entry.definition = module;
    }
  }

  load(module: Module | string, parameters: GivenParameters = ""): MaybePromise<Registration> {
    const entry = this.#catalogue.resolve(module);
    const definition = typeof module === "string" ? undefined : module;
    return this.#runtime.requests.run(
      "loading",
      entry.name,
      this.#load(entry, definition, parameters),
    );
  }

  loadAlias(modalias: string): MaybePromise<string[]> {
    return this.#runtime.requests.run("loading", modalias, this.loadServing(modalias));
  }

  unload(name: string): MaybePromise<void> {
    const entry = this.#catalogue.get(name);
    if (entry && (entry.state !== "unloaded" || entry.locked)) return this.unloadEntry(entry);
    throw new KernelError("ENOENT", `${name} is not loaded`, { module: name });
  }

  /** If `only` is given, the module is unloaded only if `only` is still its current instance. */
  unloadEntry(entry: ModuleLifecycle, only?: ModuleInstance): MaybePromise<void> {
    const errors: unknown[] = [];
    const steps = this.#unload(entry, errors, only);
    return this.#runtime.requests.teardown("teardown", `module ${entry.name}`, steps, errors);
  }

  list(): ModuleInfo[] {
    return this.#catalogue.entries().map(({ name, definition, instance, users }) => ({
      name,
      description: definition.description ?? "",
      loaded: instance !== undefined,
      usedBy: users.map((user) => user.name),
    }));
  }

  /** Loads each module that serves a modalias, and gives their names. */
  *loadServing(modalias: string): Steps<string[]> {
    const entries = this.#catalogue.serving(modalias);
    for (const entry of entries) yield this.#load(entry, undefined, "");
    return entries.map(({ name }) => name);
  }

  /** For the end of the kernel, when no load can start any more. Users go before their dependencies. */
  *unloadAll(errors: unknown[]): Steps {
    const stillLoading = this.#catalogue
      .entries()
      .filter((entry) => entry.locked && !entry.instance);
    for (const entry of [...this.loaded.values(), ...stillLoading].reverse()) {
      const turn = this.#runtime.scheduler.lock(entry);
      if (turn) yield turn;
      if (entry.state === "live") yield* this.#release(entry, errors) ?? [];
      entry.unlock();
    }
  }

  /** The words of the command line that neither a module in the catalogue nor anything else takes. */
  unknownParameters(): string[] {
    return this.#catalogue.unknownParameters(this.#commandLine.unread());
  }

  /**
   * `user` is the module that needs this one as a dependency. Any loaded instance satisfies a
   * dependency.
   */
  *#load(
    entry: ModuleLifecycle,
    definition: Module | undefined,
    given: GivenParameters,
    user?: ModuleLifecycle,
  ): Steps<Registration> {
    const turn = this.#runtime.scheduler.lock(entry);
    if (turn) {
      if (user) entry.countQueued("dependency", 1);
      yield turn;
      if (user) entry.countQueued("dependency", -1);
    }
    try {
      if (user) entry.addUser(user);
      if (entry.registration) {
        if (definition && !user) checkSameModule(entry, definition);
        checkNoParameters(entry, given);
        return entry.registration;
      }
      const module = definition ?? entry.definition;
      entry.startLoading(module);
      if (module.dependencies) yield this.#loadDependencies(entry, module.dependencies);
      const instance = this.#instantiate(entry, given);
      const call = new Call(instance, "transition", "init");
      const initialising = this.#runtime.calls.run(call, () => module.init(instance.scope));
      if (isPromise(initialising)) yield initialising;
      return entry.loaded();
    } catch (error) {
      // Errors of these releases are only logged, since the caller must get the error of the load.
      if (entry.state === "loading") yield* this.#release(entry, []) ?? [];
      throw toKernelError(error);
    } finally {
      entry.unlock();
    }
  }

  #instantiate(entry: ModuleLifecycle, given: GivenParameters): ModuleInstance {
    if (this.#kernel.isEnding) throw this.#kernel.gone();
    const instance = new ModuleInstance(this.#runtime, entry.name, entry.definition);
    instance.readParameters(this.#commandLine, given);
    this.loaded.set(entry.name, entry);
    entry.startInit(instance, new ModuleRegistration(this, entry, instance));
    return instance;
  }

  *#loadDependencies(user: ModuleLifecycle, dependencies: readonly (Module | string)[]): Steps {
    for (const dependency of dependencies) {
      const entry = this.#catalogue.resolve(dependency);
      checkNoCycle(user, entry);
      user.awaitedDependency = entry;
      try {
        yield this.#load(entry, typeof dependency === "string" ? undefined : dependency, "", user);
      } finally {
        user.awaitedDependency = undefined;
      }
    }
  }

  *#unload(entry: ModuleLifecycle, errors: unknown[], only: ModuleInstance | undefined): Steps {
    const turn = this.#runtime.scheduler.lock(entry);
    if (turn) {
      if (!only) entry.countQueued("unload", 1);
      yield turn;
      if (!only) entry.countQueued("unload", -1);
    }
    try {
      if (!entry.instance || (only && entry.instance !== only)) return;
      // A dependent module whose unload was requested earlier is waited for, and does not cause
      // `EBUSY`.
      for (const user of entry.users) while (user.state === "unloading") yield user.watch();
      if (entry.users.length > 0) {
        const users = entry.users.map(({ name }) => name);
        const message = `${entry.name} is in use by ${users.join(", ")}`;
        throw new KernelError("EBUSY", message, { module: entry.name, users });
      }
      const releasing = this.#release(entry, errors);
      if (releasing) yield releasing;
    } finally {
      entry.unlock();
    }
  }

  /** Gives back what a module holds. If that has to wait, it returns the steps that do the rest. */
  #release(entry: ModuleLifecycle, errors: unknown[]): Steps | undefined {
    entry.startUnloading();
    const ending = entry.instance?.end(errors);
    if (ending) return this.#forgetAfter(ending, entry);
    this.#forget(entry);
    return undefined;
  }

  *#forgetAfter(ending: Steps, entry: ModuleLifecycle): Steps {
    yield ending;
    this.#forget(entry);
  }

  #forget(entry: ModuleLifecycle): void {
    const { registration } = entry;
    this.loaded.delete(entry.name);
    entry.unloaded();
    registration?.markEnded();
  }
}

function checkSameModule({ name, definition }: ModuleLifecycle, module: Module): void {
  if (definition === module) return;
  throw new KernelError("EEXIST", `another module ${name} is loaded`, { module: name });
}

function checkNoParameters(
  { definition: { name } }: ModuleLifecycle,
  given: GivenParameters,
): void {
  if (Object.keys(given).length === 0) return;
  const message = `${name} is already loaded; unload it to give it other parameters`;
  throw new KernelError("EEXIST", message, { module: name });
}

function checkNoCycle(user: ModuleLifecycle, dependency: ModuleLifecycle): void {
  const chain: string[] = [];
  for (let at: ModuleLifecycle | undefined = dependency; at; at = at.awaitedDependency) {
    chain.push(at.name);
    if (at !== user) continue;
    const cycle = [...chain, dependency.name];
    const message = `modules depend on each other: ${cycle.join(" -> ")}`;
    throw new KernelError("ELOOP", message, { cycle });
  }
}
