import type { MaybePromise } from "@plugbus/revocable";
import { wait, type Steps } from "../async/steps.js";
import type { Core } from "../core.js";
import { KernelError, toKernelError } from "../errors.js";
import { checkName } from "../model/lifecycle.js";
import { Registration } from "../registration.js";
import { canonicalName } from "./command-line.js";
import { ModuleInstance, type GivenParameters } from "./module-instance.js";
import type { Module, ModuleInfo, Modules } from "./module.js";

class ModuleRegistration extends Registration {
  readonly #instance: ModuleInstance;

  constructor(instance: ModuleInstance) {
    super();
    this.#instance = instance;
  }

  dispose(): MaybePromise<void> {
    const { core, name, phase } = this.#instance;
    return phase === "closed" ? undefined : core.modules.unload(name);
  }
}

function serves({ aliases = [] }: Module, modalias: string): boolean {
  return aliases.some((alias) => {
    const escaped = alias.replace(/[.+^${}()|[\]\\]/g, "\\$&");
    return new RegExp(`^${escaped.replace(/\*+/g, ".*").replaceAll("?", ".")}$`).test(modalias);
  });
}

export class ModuleTable implements Modules {
  /** Dependencies come before their users. */
  readonly loaded: Map<string, ModuleInstance> = new Map();
  readonly #catalogue = new Map<string, Module>();
  readonly #core: Core;

  constructor(core: Core) {
    this.#core = core;
  }

  add(...modules: readonly Module[]): void {
    for (const module of modules) {
      checkName("module", module.name);
      const name = canonicalName(module.name);
      if ((this.loaded.get(name)?.module ?? module) !== module) {
        throw new KernelError("EEXIST", `another module ${name} is loaded`, { module: name });
      }
      this.#catalogue.set(name, module);
    }
  }

  load(module: Module | string, parameters: GivenParameters = ""): MaybePromise<Registration> {
    const name = typeof module === "string" ? module : module.name;
    return this.#core.request(`loading ${name}`, this.#loadRequested(module, parameters));
  }

  loadAlias(modalias: string): MaybePromise<string[]> {
    return this.#core.request(`loading ${modalias}`, this.#loadAlias(modalias));
  }

  unload(name: string): MaybePromise<void> {
    const instance = this.loaded.get(canonicalName(name));
    if (!instance) throw new KernelError("ENOENT", `${name} is not loaded`, { module: name });
    return this.#core.teardown(`module ${name}`, (errors) => this.#unload(instance, errors));
  }

  list(): ModuleInfo[] {
    return Array.from(this.#catalogue, ([name, { description = "" }]) => ({
      name,
      description,
      loaded: this.loaded.has(name),
      usedBy: Array.from(this.loaded.get(name)?.users ?? [], (user) => user.name),
    }));
  }

  loadOnUevents(): void {
    const { scheduler, uevents } = this.#core;
    uevents.subscribe(({ action, variables: { MODALIAS } }) => {
      if (action !== "add" || MODALIAS === undefined) return;
      scheduler.later(() => scheduler.start(this.#loadAlias(MODALIAS)));
    });
  }

  *unloadAll(errors: unknown[]): Steps {
    for (const instance of [...this.loaded.values()].reverse()) {
      instance.users.clear();
      yield* this.#unload(instance, errors);
    }
  }

  /** The words of the command line that neither a module in the catalogue nor anything else takes. */
  unknownParameters(): string[] {
    const unread = new Set(this.#core.commandLine.unread());
    for (const [module, { parameters = {} }] of this.#catalogue) {
      for (const [name, { bare }] of Object.entries(parameters)) {
        unread.delete(canonicalName(`${module}.${name}`));
        if (bare) unread.delete(canonicalName(name));
      }
    }
    return [...unread];
  }

  #resolve(module: Module | string): Module {
    if (typeof module !== "string") return module;
    const found =
      this.#catalogue.get(canonicalName(module)) ??
      [...this.#catalogue.values()].find((candidate) => serves(candidate, module));
    if (!found) throw new KernelError("ENOENT", `there is no module ${module}`, { module });
    return found;
  }

  *#loadRequested(request: Module | string, given: GivenParameters): Steps<Registration> {
    const module = this.#resolve(request);
    this.add(module);
    const loaded = this.loaded.get(canonicalName(module.name))?.phase === "open";
    if (loaded && Object.keys(given).length > 0) {
      const message = `${module.name} is already loaded; unload it to give it other parameters`;
      throw new KernelError("EEXIST", message, { module: module.name });
    }
    return new ModuleRegistration(yield* this.#load(module, given, []));
  }

  *#loadAlias(modalias: string): Steps<string[]> {
    const names = [];
    for (const module of [...this.#catalogue.values()]) {
      if (serves(module, modalias)) names.push((yield* this.#load(module, "", [])).name);
    }
    return names;
  }

  /** `chain` holds the modules that are waiting for this one as a dependency. */
  *#load(module: Module, given: GivenParameters, chain: readonly string[]): Steps<ModuleInstance> {
    const name = canonicalName(module.name);
    const cycle = [...chain, name];
    if (chain.includes(name)) {
      throw new KernelError("ELOOP", `modules depend on each other: ${cycle.join(" -> ")}`, {
        cycle,
      });
    }
    const dependencies = [];
    for (const dependency of module.dependencies ?? []) {
      dependencies.push(yield* this.#load(this.#resolve(dependency), "", cycle));
    }
    for (let present = this.loaded.get(name); present; present = this.loaded.get(name)) {
      if (!present.turns.busy) return present;
      yield present.turns.ended();
    }
    const lost = [this.#core.lifetime, ...dependencies].find(({ phase }) => phase !== "open");
    if (lost) throw lost.gone();

    this.add(module);
    const instance = new ModuleInstance(this.#core, module, given);
    for (const dependency of dependencies) dependency.users.add(instance);
    yield* this.#initialise(instance);
    return instance;
  }

  *#initialise(instance: ModuleInstance): Steps {
    this.loaded.set(instance.name, instance);
    void instance.turns.take();
    try {
      const init = (): unknown => instance.module.init(instance.scope);
      yield* wait(this.#core.callbacks.run(instance, "init", init));
    } catch (error) {
      yield* this.#release(instance, []);
      throw toKernelError(error);
    } finally {
      instance.turns.end();
    }
  }

  *#unload(instance: ModuleInstance, errors: unknown[]): Steps {
    if (instance.step === "init") instance.abort();
    yield* wait(instance.turns.take());
    try {
      const users = Array.from(instance.users, ({ name }) => name);
      if (users.length > 0) {
        const message = `${instance.name} is in use by ${users.join(", ")}`;
        throw new KernelError("EBUSY", message, { module: instance.name, users });
      }
      if (instance.phase === "open") yield* this.#release(instance, errors);
    } finally {
      instance.turns.end();
    }
  }

  *#release(instance: ModuleInstance, errors: unknown[]): Steps {
    yield* instance.stop(errors);
    yield* instance.close(errors);
    this.loaded.delete(instance.name);
    for (const dependency of instance.module.dependencies ?? []) {
      this.loaded.get(canonicalName(this.#resolve(dependency).name))?.users.delete(instance);
    }
  }
}
