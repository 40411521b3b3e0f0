import { KernelError } from "../base/errors.js";
import { prefixedLogger, type Logger } from "../base/log.js";
import { Lifetime } from "../scope/lifetime.js";
import { Phase } from "../scope/phase.js";
import type { ScopeRuntime } from "../scope/runtime.js";
import { Scope } from "../scope/scope.js";
import { canonicalName, parseArguments, type KernelCommandLine } from "./command-line.js";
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

/** One module in one kernel, from its `init` to the end of unloading. */
export class ModuleInstance extends Lifetime {
  readonly name: string;
  readonly module: Module;
  readonly values: Record<string, unknown> = {};
  readonly scope: LoadedModule = new ModuleScope(this);
  #log: Logger | undefined;

  constructor(runtime: ScopeRuntime, name: string, module: Module) {
    super(runtime, Phase.live);
    this.name = name;
    this.module = module;
  }

  get log(): Logger {
    return (this.#log ??= prefixedLogger(this.runtime.log, () => this.module.name));
  }

  get parameterTypes(): [name: string, type: Parameter<unknown>][] {
    return Object.entries(this.module.parameters ?? {});
  }

  setParameter(name: string, type: Parameter<unknown>, text: string): void {
    this.values[name] = parseParameter(type.bare ? name : `${this.name}.${name}`, type, text);
  }

  /** Takes each value from `given`, or else from the command line, or else from its default. */
  readParameters(commandLine: KernelCommandLine, given: GivenParameters): void {
    if (!this.module.parameters && given === "") return;
    for (const [name, type] of this.parameterTypes) {
      const bare = type.bare ? commandLine.get(name) : undefined;
      const text = commandLine.get(`${this.name}.${name}`) ?? bare;
      if (text === undefined) this.values[name] = type.default;
      else this.setParameter(name, type, text);
    }
    const entries = typeof given === "string" ? parseArguments(given) : Object.entries(given);
    for (const [word, value] of entries) {
      const [name, type] = this.#findParameter(word);
      if (value === undefined) continue;
      // A value is formatted and parsed again, so that it is validated as text from the command
      // line is.
      const text = typeof given === "string" ? (value as string) : type.format(value);
      this.setParameter(name, type, text);
    }
  }

  #findParameter(word: string): [string, Parameter<unknown>] {
    const types = this.parameterTypes;
    const found = types.find(([name]) => canonicalName(name) === canonicalName(word));
    if (found) return found;
    const known = types.map(([name]) => name).join(", ") || "none";
    const message = `${this.name} has no parameter ${word}; it has ${known}`;
    throw new KernelError("EINVAL", message, { module: this.name, parameter: word });
  }
}
