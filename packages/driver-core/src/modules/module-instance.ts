import { Turns } from "../async/turns.js";
import type { Core } from "../core.js";
import { KernelError } from "../errors.js";
import { createLogger, type Logger } from "../events/log.js";
import { Lifetime } from "../scope/lifetime.js";
import { Scope } from "../scope/scope.js";
import { canonicalName, parseArguments } from "./command-line.js";
import type { LoadedModule, Module } from "./module.js";
import { parseParameter, type Parameter } from "./parameters.js";

export type GivenParameters = string | Readonly<Record<string, unknown>>;

class ModuleScope extends Scope implements LoadedModule {
  readonly parameters: Readonly<Record<string, unknown>>;

  constructor(instance: ModuleInstance) {
    super(instance);
    this.parameters = instance.values;
  }
}

/** One module in one kernel, from the start of loading to the end of unloading. */
export class ModuleInstance extends Lifetime {
  readonly name: string;
  readonly module: Module;
  readonly log: Logger;
  readonly scope: LoadedModule;
  readonly values: Record<string, unknown> = {};
  readonly users: Set<ModuleInstance> = new Set();
  readonly turns: Turns = new Turns();

  constructor(core: Core, module: Module, given: GivenParameters) {
    super(core);
    this.name = canonicalName(module.name);
    this.module = module;
    this.log = createLogger((level, message) => core.log[level](`${module.name}: ${message}`));
    this.#readCommandLine();
    this.#override(given);
    this.scope = new ModuleScope(this);
  }

  get types(): [name: string, type: Parameter<unknown>][] {
    return Object.entries(this.module.parameters ?? {});
  }

  set(name: string, type: Parameter<unknown>, text: string): void {
    this.values[name] = parseParameter(type.bare ? name : `${this.name}.${name}`, type, text);
  }

  #readCommandLine(): void {
    const { commandLine } = this.core;
    for (const [name, type] of this.types) {
      const bare = type.bare ? commandLine.get(name) : undefined;
      const text = commandLine.get(`${this.name}.${name}`) ?? bare;
      if (text === undefined) this.values[name] = type.default;
      else this.set(name, type, text);
    }
  }

  #override(given: GivenParameters): void {
    const entries = typeof given === "string" ? parseArguments(given) : Object.entries(given);
    for (const [word, value] of entries) {
      const [name, type] = this.#find(word);
      if (value === undefined) continue;
      // Values pass through their text form, so that they meet the same limits.
      this.set(name, type, typeof given === "string" ? (value as string) : type.format(value));
    }
  }

  #find(word: string): [string, Parameter<unknown>] {
    const found = this.types.find(([name]) => canonicalName(name) === canonicalName(word));
    if (found) return found;
    const known = this.types.map(([name]) => name).join(", ") || "none";
    const message = `${this.name} has no parameter ${word}; it has ${known}`;
    throw new KernelError("EINVAL", message, { module: this.name, parameter: word });
  }
}
