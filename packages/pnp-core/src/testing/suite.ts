import type { MaybePromise } from "@plugbus/driver-core";
import { assertNoLeaks, snapshot } from "@plugbus/driver-core/testing";
import { formatResource } from "@plugbus/pnp-format";
import { pnpCore } from "../module.js";
import { Bench, check, checkRefused, checkResources, type ProtocolRig } from "./bench.js";

export interface ProtocolTest {
  readonly name: string;
  /** Rejects with what was expected and what happened. */
  readonly run: () => Promise<void>;
}

/** Each starts with the PnP layer loaded, and loads the protocol itself. */
const TESTS: Record<string, (bench: Bench) => Promise<void>> = {
  async "takes the lowest free number, and names its devices by it"(bench) {
    const first = bench.layer.addProtocol("first");
    bench.layer.addProtocol("second");
    await first.unregister();
    await bench.load();
    const { name, node } = bench.device;
    check(name.startsWith("00:"), `a name that starts with 00:, not ${name}`);
    check(node.path.startsWith("/devices/pnp0/"), `a place below pnp0, not ${node.path}`);
  },

  async "finds the device with its options, and leaves it off"(bench) {
    await bench.load();
    check(bench.read("options").includes("Dependent: 01"), "two dependent sets");
    check(bench.read("resources") === "state = disabled\n", "no resources yet");
    bench.checkOff();
  },

  async "switches the hardware on for auto, and off for disable"(bench) {
    await bench.load();
    await bench.write("auto");
    bench.checkOn();
    await bench.write("disable");
    bench.checkOff();
  },

  async "leaves the hardware alone for fill and clear"(bench) {
    await bench.load();
    await bench.write("fill");
    check(bench.device.resources.length > 0, "fill to choose resources");
    bench.checkOff();
    await bench.write("clear");
    checkResources("the cleared device", bench.device.resources, []);
  },

  async "moves the hardware from one dependent set to another"(bench) {
    await bench.load();
    await bench.write("manual 0 dynamic");
    bench.checkOn();
    const before = bench.read("resources");
    await bench.write("manual 1 dynamic");
    bench.checkOn();
    check(bench.read("resources") !== before, "set 1 to differ from set 0");
  },

  async "does not change the running hardware for the next boot's sake"(bench) {
    await bench.load();
    await bench.write("manual 0 dynamic");
    const { resources, capabilities } = bench.device;
    const store = (): Promise<void> => bench.write("manual 1 static");
    await (capabilities.writeNextBoot ? store() : checkRefused("EINVAL", "static", store));
    checkResources("the hardware", bench.rig.hardware(), resources);
  },

  async "reads back what it wrote"(bench) {
    await bench.load();
    await bench.write("manual 1 dynamic");
    const { resources } = bench.device;
    await bench.write("get");
    checkResources("the device after get", bench.device.resources, resources);
    await bench.write("disable");
    await bench.write("get");
    bench.checkOff();
  },

  async "activates with values that were set by hand"(bench) {
    await bench.load();
    await bench.write("manual 1 dynamic");
    const { resources } = bench.device;
    await bench.write("disable");
    await bench.write(`set ${resources.map(formatResource).join(" ")}`);
    await bench.write("activate");
    checkResources("the hardware", bench.rig.hardware(), resources);
  },

  async "stays off, and usable, when its resources are taken"(bench) {
    await bench.load();
    const allPorts = bench.layer.reserve({ kind: "io", start: 0, size: 0x1_0000, holder: "x" });
    await checkRefused("EBUSY", "activation", () => bench.write("activate"));
    bench.checkOff();
    await allPorts.dispose();
    await bench.write("activate");
    bench.checkOn();
  },

  async "is activated for a driver, and disabled after it"(bench) {
    await bench.load();
    bench.bind();
    bench.checkOn();
    await bench.device.node.unbind();
    bench.checkOff();
  },

  async "cannot be changed or removed while a driver has it"(bench) {
    await bench.load();
    bench.bind();
    await checkRefused("EBUSY", "disable", () => bench.write("disable"));
    await checkRefused("EBUSY", "removal", () => bench.device.remove());
    bench.checkOn();
  },

  async "is off during suspend, and gets the same resources back"(bench) {
    await bench.load();
    bench.bind();
    const { resources } = bench.device;
    await bench.kernel.suspend();
    checkResources("the suspended hardware", bench.rig.hardware(), []);
    await bench.kernel.resume();
    checkResources("the resumed hardware", bench.rig.hardware(), resources);
  },

  async "takes over a device that it finds running"(bench) {
    await bench.load();
    await bench.write("manual 1 dynamic");
    const { resources } = bench.device;
    await bench.unload();
    await bench.load();
    bench.checkOn();
    checkResources("the device", bench.device.resources, resources);
  },

  async "unbinds and removes its devices when it is unloaded, and leaves nothing"(bench) {
    const { kernel, layer, rig } = bench;
    kernel.modules.add(rig.module);
    layer.addDriver({ name: "suite", ids: [{ id: rig.id }] });
    const before = snapshot(kernel);
    await bench.load();
    bench.checkOn();
    await bench.unload();
    checkResources("the hardware", rig.hardware(), []);
    assertNoLeaks(before, snapshot(kernel));
  },
};

/**
 * The tests that every protocol should pass, for any test runner:
 * `for (const { name, run } of protocolSuite(makeRig)) test(name, run)`.
 */
export function protocolSuite(makeRig: () => MaybePromise<ProtocolRig>): ProtocolTest[] {
  return Object.entries(TESTS).map(([name, test]) => ({
    name,
    async run() {
      const rig = await makeRig();
      await using kernel = rig.kernel;
      await kernel.modules.load(pnpCore);
      await test(new Bench(rig));
    },
  }));
}
