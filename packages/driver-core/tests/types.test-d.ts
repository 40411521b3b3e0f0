import { expectTypeOf } from "vitest";
import {
  defineModule,
  definePlugin,
  defineService,
  Kernel,
  parameter,
  type Devres,
  type MaybePromise,
} from "../src/index.js";

const kernel = new Kernel();
const bus = kernel.addBus<{ port: number }>({ name: "typed" });
const device = bus.addDevice({ name: "a", data: { port: 1 } });
const clock = defineService<{ now(): number }>("clock");

// @ts-expect-error -- this bus's devices must carry data
bus.addDevice({ name: "b" });
// @ts-expect-error -- only a bound device can make a devres
void device.revocable;
// @ts-expect-error -- and the kernel is not one
void kernel.revocable;
// @ts-expect-error -- the instance must fit the service
kernel.provide(clock, "noon");

const server = definePlugin({
  name: "server",
  parameters: { port: parameter.int(80), hosts: parameter.array(parameter.string()) },
  probe(plugin) {
    expectTypeOf(plugin.data.hosts).toEqualTypeOf<readonly string[]>();
    expectTypeOf(plugin.require(clock).now()).toBeNumber();
    return plugin.revocable(plugin.data.port);
  },
  remove(_plugin, state) {
    expectTypeOf(state).toEqualTypeOf<Devres<number>>();
  },
});

// @ts-expect-error -- the parameter is a number
void kernel.modules.load(server, { port: "80" });
void kernel.boot([
  server,
  defineModule({ name: "user", dependencies: [server], init: () => undefined }),
]);

// A read can be used as a promise, as the tutorial does, and its bytes are still plain bytes.
const file = await kernel.fs.open("/dev/buttons");
void file.read().catch((error: unknown) => String(error));
void file.promises.write("x").then((count) => expectTypeOf(count).toBeNumber());
expectTypeOf(file.read()).toExtend<MaybePromise<Uint8Array>>();
