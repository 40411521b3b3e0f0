import { errorCode, Kernel } from "../src/index.js";

/** A kernel with one bus, on which a driver takes the devices whose names start with its own. */
export function setUp(options = {}, busType = {}) {
  const kernel = new Kernel(options);
  const bus = kernel.addBus({
    name: "test",
    match: (device, driver) => driver.name === "any" || device.name.startsWith(driver.name),
    ...busType,
  });
  const log = () => kernel.log.entries().map(({ text }) => text);
  return {
    kernel,
    bus,
    fs: kernel.fs,
    log,
    add: (name, more = {}) => bus.addDevice({ name, ...more }),
  };
}

/** A promise that the test resolves. */
export function gate() {
  let open;
  const passed = new Promise((resolve) => (open = resolve));
  return { passed, open };
}

export function tick() {
  return new Promise((resolve) => setTimeout(resolve));
}

/** The error that a call throws or rejects with. */
export async function failure(call) {
  try {
    await call();
  } catch (error) {
    return error;
  }
  throw new Error("the call succeeded");
}

export async function codeOf(call) {
  return errorCode(await failure(call));
}

/** Driver callbacks that note their calls as `<callback> <device>`. */
export function recording(calls, ...names) {
  return Object.fromEntries(
    names.map((name) => [name, (device) => void calls.push(`${name} ${device.name}`)]),
  );
}

/** A bound device `a0` with the node /dev/node. `calls` notes its driver's `remove`. */
export function withNode(open, options = {}, driver = {}) {
  const context = setUp(options);
  const { kernel, bus, add } = context;
  const { major } = kernel.characterDevices.reserve(kernel, { name: "node" });
  const node = { name: "node", class: kernel.addClass({ name: "node" }), major, minor: 0, open };
  const made = { calls: [] };
  bus.addDriver({
    name: "a",
    probe(bound) {
      made.bound = bound;
      made.node = kernel.characterDevices.add(bound, node);
    },
    remove: () => made.calls.push("remove"),
    ...driver,
  });
  const device = add("a0");
  return { ...context, ...made, device };
}
