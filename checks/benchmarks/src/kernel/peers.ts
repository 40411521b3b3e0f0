import { PluginRegistry, Token } from "@lumino/coreutils";
import avvio from "avvio";
import * as cordisModule from "cordis";
import type { Contender, Tally } from "./measure.js";

// The declarations that cordis ships do not resolve under Node's module rules.
interface CordisFiber extends PromiseLike<unknown> {
  dispose(): Promise<void>;
}
interface CordisContext {
  plugin(plugin: { inject?: string[]; apply(context: CordisContext): void }): CordisFiber;
  provide(name: string, value: unknown): unknown;
  effect(start: () => () => void): unknown;
}
const { Context } = cordisModule as unknown as { Context: new () => CordisContext };

function stop(tally: Tally): void {
  tally.stopped++;
}

function startEffect(context: CordisContext, tally: Tally): void {
  context.effect(() => {
    tally.started++;
    return () => stop(tally);
  });
}

async function until(done: () => boolean): Promise<void> {
  while (!done()) await new Promise(setImmediate);
}

const cordis: Contender = {
  name: "cordis",

  async devices(size, tally) {
    const root = new Context();
    const plugin = { apply: (context: CordisContext) => startEffect(context, tally) };
    const fibers = Array.from({ length: size }, () => root.plugin(plugin));
    await until(() => tally.started === size);
    await Promise.all(fibers.map((fiber) => fiber.dispose()));
  },

  async chain(size, tally) {
    const root = new Context();
    let first: CordisFiber | undefined;
    for (let id = size - 1; id >= 0; id--) {
      first = root.plugin({
        inject: id > 0 ? [`service${id - 1}`] : [],
        apply(context) {
          context.provide(`service${id}`, {});
          startEffect(context, tally);
        },
      });
    }
    await until(() => tally.started === size);
    await first?.dispose();
    await until(() => tally.stopped === size);
  },
};

async function runAvvio(size: number, tally: Tally): Promise<void> {
  const app = avvio({}, { autostart: false });
  for (let id = 0; id < size; id++) {
    app.use((_server, _options, done) => {
      tally.started++;
      app.onClose(() => stop(tally));
      done();
    });
  }
  await app.ready();
  await new Promise<void>((resolve) => app.close(() => resolve()));
}

function luminoPlugin(id: number, tally: Tally) {
  return {
    id: `plugin${id}`,
    activate: () => ({ started: ++tally.started }),
    deactivate: () => stop(tally),
  };
}

const lumino: Contender = {
  name: "Lumino",

  async devices(size, tally) {
    const registry = new PluginRegistry();
    const plugins = Array.from({ length: size }, (_, id) => luminoPlugin(id, tally));
    registry.registerPlugins(plugins);
    await Promise.all(plugins.map(({ id }) => registry.activatePlugin(id)));
    for (const { id } of plugins) {
      await registry.deactivatePlugin(id);
      registry.deregisterPlugin(id);
    }
  },

  async chain(size, tally) {
    const registry = new PluginRegistry();
    const tokens = Array.from({ length: size }, (_, id) => new Token<object>(`service${id}`));
    for (let id = size - 1; id >= 0; id--) {
      const requires = tokens.slice(Math.max(0, id - 1), id);
      registry.registerPlugin({
        ...luminoPlugin(id, tally),
        provides: tokens[id] ?? null,
        requires,
      });
    }
    await registry.activatePlugin(`plugin${size - 1}`);
    await registry.deactivatePlugin("plugin0");
  },
};

export const peers: readonly Contender[] = [
  cordis,
  // avvio has no dependencies between plugins, so its chain is given to it already in order.
  { name: "avvio", devices: runAvvio, chain: runAvvio },
  lumino,
];
