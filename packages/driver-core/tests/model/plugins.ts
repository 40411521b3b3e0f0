import { definePlugin, defineService } from "../../src/index.js";
import { Injected } from "./world.js";

/** Each plugin provides the service of its own name, and requires those listed. */
const NEEDS = { config: [], store: ["config"], cache: ["config"], site: ["store", "cache"] };
const NAMES = Object.keys(NEEDS);

/**
 * Plugins that are loaded, unloaded and replaced without waiting. A probe fails exactly if it is given
 * a bad service, so the last requests alone say which must run.
 */
export class Plugins {
  /** The definition of each plugin whose last request was a load. */
  wanted = new Map();
  /** The service of each plugin that is running. */
  running = new Map();

  constructor(world) {
    this.world = world;
    world.addOperation(5, () => this.#load(world.pick(NAMES)));
    world.addOperation(2, () => this.#unload(world.pick(NAMES)));
    world.addOperation(1, () => {
      const name = world.pick(NAMES);
      this.#unload(name);
      this.#load(name);
    });
  }

  checkAtRest() {
    const { world, wanted, running } = this;
    const loaded = world.kernel.modules.list().filter((module) => module.loaded);
    for (const name of NAMES) {
      const isLoaded = loaded.some((module) => module.name === name);
      world.check(isLoaded === wanted.has(name), "the last load or unload did not decide");
      const canRun = isLoaded && NEEDS[name].every((need) => running.get(need)?.isGood);
      if (world.isRunning)
        world.check(running.has(name) === canRun, "a plugin did not follow its provider");
    }
  }

  #load(name) {
    const module = this.wanted.get(name) ?? this.#define(name);
    this.wanted.set(name, module);
    this.world.request(() => this.world.kernel.modules.load(module), ["ENODEV"]);
  }

  #unload(name) {
    const codes = this.wanted.delete(name) ? [] : ["ENOENT"];
    this.world.request(() => this.world.kernel.modules.unload(name), codes);
  }

  #define(name) {
    const { world, running } = this;
    const start = (scope) => {
      const used = NEEDS[name].map((need) => scope.require(defineService(need)));
      if (!used.every(({ isGood }) => isGood)) throw new Injected();
      const service = { isGood: world.chance(0.8) };
      world.count("plugin start");
      world.check(!running.has(name), "two instances of a plugin overlap");
      running.set(name, service);
      scope.onRelease(() =>
        world.eventually(() => {
          world.check(!used.some(({ isOver }) => isOver), "a plugin outlived its provider");
          service.isOver = true;
          running.delete(name);
        }, scope),
      );
      scope.provide(defineService(name), service);
      return world.eventually(() => {}, scope);
    };
    const init = (scope) => world.eventually(() => start(scope), scope);
    // A plain module can provide a service too.
    return name === "config" && world.chance(0.5)
      ? { name, init }
      : definePlugin({ name, probe: init });
  }
}

/** A module that depends on another. Both may fail to load. */
export class Dependents {
  live = new Set();

  constructor(world) {
    const define = (name, dependencies) => ({
      name,
      dependencies,
      init: (module) => {
        const checkLibrary = () =>
          world.check(this.live.has("library"), "a module lacks its dependency");
        const released = world.track("a module");
        this.live.add(name);
        checkLibrary();
        module.onRelease(() =>
          world.eventually(() => (checkLibrary(), this.live.delete(name), released()), module),
        );
        world.maybeReenter();
        return world.eventually(() => world.maybeFail(), module);
      },
    });
    const library = define("library", []);
    const all = [library, define("program", [library])];
    const { modules } = world.kernel;
    world.addOperation(1, () => world.request(() => modules.load(world.pick(all)), ["ENODEV"]));
    world.addOperation(1, () =>
      world.request(() => modules.unload(world.pick(all).name), ["ENOENT", "EBUSY"]),
    );
  }
}
