import { describe, expect, test } from "vitest";
import { pnpCore, pnpLayer } from "../src/index.js";
import { protocolSuite } from "../src/testing/index.js";
import { io, irq, set } from "./options.js";
import { bareKernel, fakeDevice } from "./rig.js";

function rigWith(control) {
  const needs = [set(), io(0x3f8, 8), irq(4), set(), io(0x2f8, 8), irq(3)];
  const spec = fakeDevice("TST0001", needs, { control, number: 0 });
  const init = (module) => {
    const protocol = module.use(module.kernel.get(pnpLayer).addProtocol("fake"));
    protocol.addDevice({ ...spec, configuration: spec.control.get() });
  };
  return {
    kernel: bareKernel(),
    module: { name: "fake", dependencies: [pnpCore], init },
    id: "TST0001",
    hardware: () => spec.hardware.settings,
  };
}

describe("a sound protocol", () => {
  for (const { name, run } of protocolSuite(() => rigWith({}))) test(name, run);
});

test.each([
  ["never writes", { set() {} }, /the hardware to have io 0x3f8-0x3ff, irq 4, but it has nothing/],
  ["never disables", { disable() {} }, /the hardware to have nothing/],
  ["reads nothing", { get: () => ({ active: false, settings: [] }) }, /the device after get/],
])("the suite catches a protocol that %s", async (_, control, message) => {
  const results = await Promise.allSettled(
    protocolSuite(() => rigWith(control)).map(({ run }) => run()),
  );
  expect(results.map(({ reason }) => reason?.message).join("\n")).toMatch(message);
});
