import { Kernel, parameter } from "@plugbus/driver-core";
import { expect, it } from "vitest";
import { isaDriver, isaDriverWithIrq, maxIsaDevices, registerIsaDriver } from "../src/index.js";

it("gives every callback its index", () => {
  const kernel = new Kernel();
  const calls = [];
  const names = ["probe", "suspend", "resume", "shutdown", "remove"];
  const callbacks = Object.fromEntries(
    names.map((name) => [name, ({ index }) => calls.push(`${name} ${index}`)]),
  );
  const module = kernel.modules.load(
    isaDriver({ name: "a", match: (index) => index === 1, ...callbacks }, 3),
  );
  kernel.suspend();
  kernel.resume();
  kernel.shutdown();
  module.dispose();
  expect(calls).toEqual(names.map((name) => `${name} 1`));
});

it("keeps each device to the driver that made it", () => {
  const kernel = new Kernel();
  registerIsaDriver(kernel, { name: "a" }, 1);
  registerIsaDriver(kernel, { name: "b" }, 1);
  kernel.fs.write("/sys/bus/isa/drivers/a/unbind", "a.0");
  expect(() => kernel.fs.write("/sys/bus/isa/drivers/b/bind", "a.0")).toThrow(
    "b does not match a.0",
  );
});

it.each([
  ["no devices are asked for", { name: "a" }, 0, "a has no devices"],
  ["none matches", { name: "a", match: () => false }, 2, "a has no devices"],
  ["a later match throws", { name: "a", match: (index) => index < 2 || JSON.parse("") }, 3, "JSON"],
])("backs everything out when %s", (_, driver, count, message) => {
  const kernel = new Kernel();
  expect(() => registerIsaDriver(kernel, driver, count)).toThrow(message);
  expect([kernel.fs.list("/sys/bus/isa/devices"), kernel.fs.list("/sys/bus/isa/drivers")]).toEqual([
    [],
    [],
  ]);
});

it("takes cards from base= and irq=, which must be as long as each other", () => {
  const cards = [];
  const dio = isaDriverWithIrq({
    name: "dio",
    extent: 0x200,
    probe: (_, card) => cards.push(card),
  });
  const load = (commandLine) => () => new Kernel({ commandLine }).modules.load(dio);
  expect(load("")).toThrow(expect.objectContaining({ code: "ENODEV" }));
  expect(load("dio.base=0x300,0x310 dio.irq=5")).toThrow(
    "dio: irq= needs as many entries as base= (2), and has 1",
  );
  expect(load("dio.base=1,2,3 dio.irq=1,2,3")).toThrow("expected at most 2 values");
  load("dio.base=0x300,0x310 dio.irq=5,7")();
  expect(cards).toEqual([
    { base: 0x300, irq: 5 },
    { base: 0x310, irq: 7 },
  ]);
});

it("fits as many devices as the address space has room for", () => {
  expect([8, 24, 2048].map(maxIsaDevices)).toEqual([128, 42, 0]);
  expect(() => maxIsaDevices(0)).toThrow("an address extent is 1 or more");
});

it("takes a match that answers undefined as no", () => {
  const kernel = new Kernel();
  const bases = [undefined, 0x300];
  registerIsaDriver(kernel, { name: "a", match: (index) => bases[index] }, 2);
  expect(kernel.fs.list("/sys/bus/isa/devices")).toEqual(["a.1"]);
});

it("hands a driver its own parameters", () => {
  const seen = [];
  const parameters = { cards: parameter.int(1) };
  const match = (...args) => seen.push(args.at(-1).parameters.cards);
  const probe = (...args) => seen.push(args.at(-1).cards);
  const kernel = new Kernel({ commandLine: "a.cards=2 b.cards=7 b.base=0x300 b.irq=5" });
  kernel.boot([
    isaDriver({ name: "a", parameters, match, probe }, ({ cards }) => cards),
    isaDriverWithIrq({ name: "b", extent: 8, parameters, match, probe }),
  ]);
  expect(seen).toEqual([2, 2, 2, 2, 7, 7]);
  const clashing = { name: "c", extent: 8, parameters: { irq: parameter.int() }, probe };
  expect(() => isaDriverWithIrq(clashing)).toThrow("c cannot have parameters of its own named");
});

it("refuses a match that is asynchronous", () => {
  expect(() => registerIsaDriver(new Kernel(), { name: "a", match: async () => false }, 1)).toThrow(
    "the match of a must be synchronous",
  );
});
