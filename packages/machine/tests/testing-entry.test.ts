import { isaDriverWithIrq } from "@plugbus/isa-bus";
import { afterEach, describe, expect, test, vi } from "vitest";
import { bootTestMachine, failEachAcquisition } from "../src/testing/index.js";

afterEach(() => vi.restoreAllMocks());
const watchConsole = () => vi.spyOn(console, "warn").mockImplementation(() => undefined);

const card = (chip) =>
  `{ version: 1, isa: [{ name: card, chip: ${chip}, io: 0x300, irq: 5 }], cmdline: own.base=0x300 own.irq=5 }`;
const driver = (use) =>
  isaDriverWithIrq({
    name: "own",
    extent: 8,
    probe: (device, { base }) => use(device.requestPorts(base, 8), device),
  });

describe("chips of your own", () => {
  const parts = { read8: () => 1, write8() {}, reset() {}, save() {}, restore() {} };
  const options = (create) => ({ chips: [{ name: "mine", ids: [], windows: [8], create }] });

  test("answer the driver, in both entries", async () => {
    const seen = [];
    const reader = driver((ports) => seen.push(ports.read8(7)));
    await bootTestMachine(
      card("mine"),
      reader,
      options(() => parts),
    );
    expect(seen).toEqual([1]);
    const labels = await failEachAcquisition(
      card("mine"),
      reader,
      options(() => parts),
    );
    expect(labels).toEqual([expect.stringMatching(/io.*300/)]);
  });

  test.each([
    [() => undefined, "create of chip mine must return the chip, but it returned nothing"],
    [async () => parts, "but it returned a promise"],
    [() => ({ read: () => 1 }), "must return a chip with read8, write8 and reset"],
  ])("are refused if create gives no chip (%#)", async (create, message) => {
    await expect(bootTestMachine(card("mine"), [], options(create))).rejects.toThrow(message);
  });

  test("earn a hint for a read that gives no number", async () => {
    const mute = options(() => ({ ...parts, read8() {} }));
    const reader = driver((ports) => ports.read8(3));
    const machine = await bootTestMachine(card("mine"), reader, { ...mute, hints() {} });
    expect(machine.hints()).toMatchObject([
      { message: "read8 must return a number, but it returned nothing for offset 3" },
    ]);
  });
});

describe("hints", () => {
  const forgetful = driver((ports, device) => {
    device.requestIrq(5, () => undefined);
    ports.write8(4, 1);
  });
  async function pressButton(options) {
    const machine = await bootTestMachine(card("dio"), forgetful, options);
    machine.pc.chip("card", "dio").setInputs(0, 1);
    return machine;
  }

  test("reach the console while the test does nothing but wait", async () => {
    const warn = watchConsole();
    await pressButton();
    await vi.waitFor(() => expect(warn).toHaveBeenCalledOnce());
    expect(warn.mock.calls[0][0]).toMatch(/^plugbus: hint: card: .*never acknowledged/);
  });

  test("can be taken by a function, or turned off", async () => {
    const [warn, listener] = [watchConsole(), vi.fn()];
    expect((await pressButton({ hints: false })).hints()).toEqual([]);
    const hints = (await pressButton({ hints: listener })).hints();
    expect(hints).toMatchObject([{ code: "irq-not-acknowledged" }]);
    expect([listener.mock.calls, warn.mock.calls]).toEqual([[hints], []]);
  });
});

test("a crash in a probe is shown with its stack", async () => {
  const warn = watchConsole();
  const slip = new TypeError("a slip");
  await bootTestMachine(
    card("dio"),
    driver(() => Promise.reject(slip)),
  );
  expect(warn.mock.calls).toEqual([[expect.stringContaining("a slip"), slip]]);
});
