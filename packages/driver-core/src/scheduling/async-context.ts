/** Carries a value across `await`, as Node's `AsyncLocalStorage` does. */
export interface AsyncContext {
  run<Result>(store: unknown, callback: () => Result): Result;
  getStore(): unknown;
}

interface Storage extends AsyncContext {
  disable(): void;
}

interface BuiltinModules {
  (name: "node:async_hooks"): { AsyncLocalStorage: new () => Storage };
  (name: "node:timers"): { setImmediate: (callback: () => void) => unknown };
}

/**
 * The runtime's own `AsyncLocalStorage`. In older versions of Node each one that is switched on slows
 * every promise in the process, so all kernels share one, and it is off while no callback runs.
 */
export class RuntimeContext implements AsyncContext {
  static #shared: RuntimeContext | undefined;
  readonly #storage: Storage;
  readonly #soon: (callback: () => void) => unknown;
  #pendingCalls = 0;
  #isCheckScheduled = false;

  /** Gives undefined where the runtime has none, as in a browser. */
  static find(): RuntimeContext | undefined {
    const { process } = globalThis as { process?: { getBuiltinModule?: BuiltinModules } };
    const load = process?.getBuiltinModule;
    return load && (RuntimeContext.#shared ??= new RuntimeContext(load));
  }

  private constructor(load: BuiltinModules) {
    this.#storage = new (load("node:async_hooks").AsyncLocalStorage)();
    this.#soon = load("node:timers").setImmediate;
  }

  run<Result>(store: unknown, callback: () => Result): Result {
    this.#switchOffWhenIdle();
    return this.#storage.run(store, callback);
  }

  getStore(): unknown {
    return this.#storage.getStore();
  }

  keepOnUntil(call: Promise<unknown>): void {
    const ended = (): void => {
      this.#pendingCalls--;
      this.#switchOffWhenIdle();
    };
    this.#pendingCalls++;
    call.then(ended, ended);
  }

  #switchOffWhenIdle(): void {
    if (this.#isCheckScheduled) return;
    this.#isCheckScheduled = true;
    this.#soon(() => {
      this.#isCheckScheduled = false;
      if (this.#pendingCalls === 0) this.#storage.disable();
    });
  }
}
