import type { MaybePromise } from "@plugbus/revocable";
import type { Registration } from "../base/registration.js";
import type { Scope } from "../scope/scope.js";
import type { ParameterTypes, ParameterValues } from "./parameters.js";

export interface ModuleBasics<Types extends ParameterTypes = ParameterTypes> {
  readonly name: string;
  readonly description?: string | undefined;
  readonly parameters?: Types | undefined;
  /** The modaliases that it serves, with `*` and `?` as wildcards. */
  readonly aliases?: readonly string[] | undefined;
  /** Loaded first, and kept loaded while it is. A name is looked up in the catalogue. */
  readonly dependencies?: readonly (Module | string)[] | undefined;
}

/** A unit of loading: a plain object that belongs to no kernel. */
export interface Module<Types extends ParameterTypes = ParameterTypes> extends ModuleBasics<Types> {
  /** What it takes through `module` is given back at unload, or at once if it throws. */
  init(module: LoadedModule<Types>): unknown;
}

/** A module's scope in one kernel. */
export interface LoadedModule<Types extends ParameterTypes = ParameterTypes> extends Scope {
  /** The current values. */
  readonly parameters: ParameterValues<Types>;
}

export interface ModuleInfo {
  readonly name: string;
  readonly description: string;
  readonly loaded: boolean;
  /** The loaded modules that depend on it. */
  readonly usedBy: readonly string[];
}

/** A kernel's catalogue of modules, and those of them that are loaded. */
export interface Modules {
  /** Puts modules in the catalogue without loading them. */
  add(...modules: readonly Module[]): void;
  /**
   * Loads a module after its dependencies, unless it is loaded. A string is a name or an alias.
   * `parameters`, as text such as `base=0x300` or as values, override those of the command line.
   * Disposing the result unloads the module.
   */
  load<Types extends ParameterTypes>(
    module: Module<Types> | string,
    parameters?: string | Partial<ParameterValues<Types>>,
  ): MaybePromise<Registration>;
  /** Loads each module in the catalogue that serves a modalias, and gives their names. */
  loadAlias(modalias: string): MaybePromise<string[]>;
  /**
   * Throws `EBUSY` while another loaded module depends on it. Loads and unloads of one module take
   * effect in the order in which they were requested.
   */
  unload(name: string): MaybePromise<void>;
  list(): ModuleInfo[];
}

/** Infers the types of a module's parameters. */
export function defineModule<Types extends ParameterTypes = ParameterTypes>(
  module: Module<Types>,
): Module<Types> {
  return module;
}
