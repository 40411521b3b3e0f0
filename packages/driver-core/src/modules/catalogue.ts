import { KernelError } from "../base/errors.js";
import { checkName } from "../base/names.js";
import { canonicalName } from "./command-line.js";
import { ModuleLifecycle } from "./module-lifecycle.js";
import type { Module } from "./module.js";

/** The modules that a kernel knows, loaded or not, by canonical name. */
export class Catalogue {
  readonly #entries = new Map<string, ModuleLifecycle>();

  get(name: string): ModuleLifecycle | undefined {
    return this.#entries.get(canonicalName(name));
  }

  entries(): ModuleLifecycle[] {
    return [...this.#entries.values()];
  }

  /** The entry for a definition, which is made if need be, or for a name or modalias. */
  resolve(module: Module | string): ModuleLifecycle {
    if (typeof module === "string") {
      const found = this.get(module) ?? this.serving(module)[0];
      if (!found) throw new KernelError("ENOENT", `there is no module ${module}`, { module });
      return found;
    }
    checkName("module", module.name);
    const name = canonicalName(module.name);
    let entry = this.#entries.get(name);
    if (!entry) this.#entries.set(name, (entry = new ModuleLifecycle(name, module)));
    return entry;
  }

  /** The entries that have an alias for a modalias. */
  serving(modalias: string): ModuleLifecycle[] {
    return this.entries().filter(({ definition }) =>
      definition.aliases?.some((alias) => patternOf(alias).test(modalias)),
    );
  }

  /** The names among `words` that are no parameter of any module. */
  unknownParameters(words: readonly string[]): string[] {
    const unknown = new Set(words);
    for (const { name: module, definition } of words.length > 0 ? this.entries() : []) {
      for (const [name, { bare }] of Object.entries(definition.parameters ?? {})) {
        unknown.delete(canonicalName(`${module}.${name}`));
        if (bare) unknown.delete(canonicalName(name));
      }
    }
    return [...unknown];
  }
}

function patternOf(alias: string): RegExp {
  const escaped = alias.replace(/[.+^${}()|[\]\\]/g, "\\$&");
  return new RegExp(`^${escaped.replace(/\*+/g, ".*").replaceAll("?", ".")}$`);
}
