import { WaitQueue } from "@plugbus/driver-core";
import { isaDriver } from "@plugbus/isa-bus";
import { registerMisc } from "@plugbus/miscdevice";
import { expect, test } from "vitest";
import { createShell } from "../src/index.js";
import { bootTestMachine } from "../src/testing/index.js";

const pause = () => new Promise((resolve) => setTimeout(resolve, 20));

test("time moves on for a probe that waits for its own timers", async () => {
  let took;
  async function probe({ clock }) {
    const start = clock.now();
    for (const time of [10_000, 5_000_000]) await new Promise((done) => clock.schedule(time, done));
    took = clock.now() - start;
  }
  await bootTestMachine("version: 1", isaDriver({ name: "d", probe }, 1));
  expect(took).toBe(5_010_000);
});

test("a reader that polls for the outside world does not run down a watchdog", async () => {
  function probe(device) {
    const readers = new WaitQueue();
    const poll = () => device.clock.schedule(10_000, () => (readers.wake(), poll()));
    function read(_, call) {
      device.kernel.fs.write("/dev/watchdog", "feed");
      poll();
      return readers.wait(call, () => undefined);
    }
    registerMisc(device, { name: "keys", open: () => ({ read }) });
  }
  const description = `
    version: 1
    isa: [{ name: dog, chip: watchdog, io: 0x2a0-0x2a3 }]
    drivers: [watchdog]
    cmdline: watchdog.base=0x2a0`;
  const { kernel, pc } = await bootTestMachine(description, isaDriver({ name: "d", probe }, 1));
  const start = pc.host.clock.now();
  void (await kernel.fs.open("/dev/keys")).read();
  await expect.poll(() => pc.host.clock.now() - start).toBeGreaterThanOrEqual(10_000);
  await pause();
  expect(pc.host.clock.now() - start).toBeLessThan(20_000);
  expect(pc.chip("dog", "watchdog").expired).toBe(false);
});

test("the rejection of an interrupt handler or a timer is logged", async () => {
  const reject = (message) => () => Promise.reject(new Error(message));
  function probe(device) {
    device.requestIrq(5, reject("no data"));
    device.requestPorts(0x280, 8).write8(4, 1);
    device.clock.schedule(1_000_000, reject("too late"));
  }
  const description = "{ version: 1, isa: [{ name: c, chip: dio, io: 0x280-0x287, irq: 5 }] }";
  const { kernel, pc } = await bootTestMachine(description, isaDriver({ name: "d", probe }, 1));
  pc.chip("c", "dio").setInputs(0, 1);
  pc.host.clock.delay(1_000_000);
  await pause();
  const errors = kernel.log.entries().filter(({ level }) => level === "error");
  expect(errors.map(({ text }) => text)).toEqual([
    "d d.0: the handler of IRQ 5 failed: no data",
    "d d.0: a timer failed: too late",
  ]);
});

test("an ISA match claims ports to look for its card, and passes over those that are taken", async () => {
  const bases = [0x60, 0x270, 0x280];
  let search;
  const driver = {
    name: "d",
    match: (index, given) => (search = given).requestPorts(bases[index], 8).read8(7) === 0xd1,
    probe: (device) => device.requestPorts(bases[device.index], 8),
  };
  const description = "{ version: 1, isa: [{ chip: dio, io: 0x280-0x287 }] }";
  const { kernel } = await bootTestMachine(description, isaDriver(driver, bases.length));
  const devices = [...kernel.findBus("isa").devices()];
  expect(devices.map(({ name, state }) => `${name} ${state}`)).toEqual(["d.2 bound"]);
  expect(kernel.fs.readText("/proc/ioports")).not.toContain("0270");
  expect(() => search.requestPorts(0x270, 8)).toThrow("the match of d has returned");
});

test.each([
  ["gives the answer of a converter that it starts", "42\n", "42\n42\n"],
  ["gives nothing if no answer comes", undefined, ""],
])("cat %s", async (_what, answer, expected) => {
  function probe(device) {
    const readers = new WaitQueue();
    function read(_, call) {
      let result;
      device.clock.schedule(1000, () => ((result = answer), readers.wake()));
      return readers.wait(call, () => result);
    }
    registerMisc(device, { name: "adc", open: () => ({ read }) });
  }
  await using machine = await bootTestMachine("version: 1", isaDriver({ name: "d", probe }, 1));
  let printed = "";
  const print = (text) => (printed += text);
  await createShell(machine, { write: print, error: print }).run("cat /dev/adc; cat /dev/adc");
  expect(printed).toBe(expected);
});
