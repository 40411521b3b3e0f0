import { describe, expect, test } from "vitest";
import {
  attribute,
  boot,
  cat,
  complaints,
  failureOf,
  interruptCount,
  nodes,
  open,
  pnpCard,
  readNow,
  text,
  write,
} from "./rig.js";

const [TIOCMGET, TIOCMBIS, TIOCMBIC, TIOCM_LOOP] = [0x5415, 0x5416, 0x5417, 0x8000];

const com1 = { name: "com1", chip: "uart", io: "0x3f8-0x3ff", irq: 4 };
const biosCom1 = { id: "PNP0501", current: { io: "0x3f8-0x3ff", irq: 4 } };

describe.each([
  ["with an interrupt", ""],
  ["polled", "serial.base=0x3f8 serial.irq=0"],
])("a port %s", (_, cmdline) => {
  const bootPort = () => boot({ isa: [com1], cmdline });

  test("passes bytes both ways", async () => {
    const machine = await bootPort();
    await write(machine, "ttyS0", "out");
    expect(machine.pc.act("com1", "sent")).toBe("out");
    machine.pc.act("com1", "send", ["in"]);
    expect(await cat(machine, "ttyS0")).toBe("in");
  });

  test("loops back more than its FIFO holds, even after a suspend", async () => {
    const machine = await bootPort();
    const bytes = Uint8Array.from({ length: 256 }, (_, index) => index);
    await machine.kernel.fs.write(attribute("ttyS0", "loopback"), "1");
    await machine.kernel.suspend();
    await machine.kernel.resume();
    await write(machine, "ttyS0", bytes);
    expect(await readNow(machine, "ttyS0")).toEqual(bytes);
    expect(machine.pc.act("com1", "sent")).toBe("");
  });

  test("wakes a reader that waits, with data or with ENODEV", async () => {
    const machine = await bootPort();
    await using file = await open(machine, "ttyS0");
    const reading = file.read();
    machine.pc.host.clock.delay(50_000);
    machine.pc.act("com1", "send", ["late"]);
    if (cmdline) machine.pc.host.clock.delay(50_000);
    expect(text(await reading)).toBe("late");

    const failure = failureOf(() => file.read());
    await machine.unplug("com1");
    expect(await failure).toBe("ENODEV");
    await machine.assertNoLeaks();
  });
});

test("input that nobody reads is dropped past a limit, and counted", async () => {
  const machine = await boot({ isa: [com1] });
  const before = interruptCount(machine, 4);
  const uart = machine.pc.chip("com1", "uart");
  uart.receive(new Uint8Array(10_000));
  uart.receive(new Uint8Array(10_000));
  expect(interruptCount(machine, 4)).toBe(before + 2);
  expect(await readNow(machine, "ttyS0")).toHaveLength(16_384);
  expect(machine.kernel.fs.readText(attribute("ttyS0", "dropped"))).toBe("3616\n");
});

test("a modem answers AT commands", async () => {
  const machine = await boot({ isapnp: [pnpCard("PNPC107", { io: "0x2f8-0x2ff", irq: 3 })] });
  await write(machine, "ttyS1", "AT\r");
  expect(await cat(machine, "ttyS1")).toBe("AT\r\r\nOK\r\n");
});

test("the modem lines follow Linux's ioctls", async () => {
  const machine = await boot({ isa: [com1] });
  await using file = await open(machine, "ttyS0");
  expect(await file.ioctl(TIOCMGET)).toBe(0x166);
  await file.ioctl(TIOCMBIS, TIOCM_LOOP);
  await file.ioctl(TIOCMBIC, Uint8Array.of(0x04, 0, 0, 0));
  const answer = new Uint8Array(4);
  await file.ioctl(TIOCMGET, answer);
  expect([...answer]).toEqual([0x42, 0x81, 0, 0]);
  expect(await failureOf(() => file.ioctl(0x1234))).toBe("ENOTTY");
  expect(await failureOf(() => file.ioctl(TIOCMBIS))).toBe("EINVAL");
});

test("baud sets the divisor, and refuses what the chip cannot do", async () => {
  const { kernel, pc } = await boot({ isa: [com1] });
  await kernel.fs.write(attribute("ttyS0", "baud"), "300\n");
  expect(await failureOf(() => kernel.fs.write(attribute("ttyS0", "baud"), "0"))).toBe("EINVAL");
  pc.host.ports.write8(0x3fb, 0x80);
  expect([pc.host.ports.read8(0x3f8), pc.host.ports.read8(0x3f9)]).toEqual([0x80, 0x01]);
});

describe("jumpered ports", () => {
  test("are found with the IRQ that their jumper gives, and may share it", async () => {
    const machine = await boot({
      isa: [
        com1,
        { name: "com3", chip: "uart", io: "0x3e8-0x3ef", irq: 4 },
        { name: "com4", chip: "uart", io: "0x2e8-0x2ef", irq: 2 },
      ],
    });
    expect(machine.devices().map(({ nodes, resources }) => [nodes[0], resources[1].start])).toEqual(
      [
        ["/dev/ttyS0", 4],
        ["/dev/ttyS2", 4],
        ["/dev/ttyS3", 9],
      ],
    );
    machine.pc.act("com3", "send", ["three"]);
    machine.pc.act("com1", "send", ["one"]);
    expect([await cat(machine, "ttyS0"), await cat(machine, "ttyS2")]).toEqual(["one", "three"]);
  });

  test("are polled, with a warning, when irq= is wrong", async () => {
    const machine = await boot({ isa: [com1], cmdline: "serial.base=0x3f8 serial.irq=5" });
    expect(complaints(machine)).toEqual([expect.stringContaining("does not interrupt on IRQ 5")]);
    machine.pc.act("com1", "send", ["heard"]);
    expect(await cat(machine, "ttyS0")).toBe("heard");
  });

  test("need as many entries in irq= as in base=", async () => {
    const { kernel } = await boot({ drivers: [] });
    const loading = () => kernel.modules.load("serial", "base=0x3f8,0x2f8 irq=4");
    expect(await failureOf(loading)).toBe("EINVAL");
    expect(kernel.fs.list("/sys/bus/pnp/drivers")).toEqual([]);
  });

  test("lose to a BIOS node at the same address, which the message names", async () => {
    const machine = await boot({ pnpbios: { nodes: [biosCom1] }, cmdline: "serial.base=0x3f8" });
    expect(nodes(machine)).toEqual(["ttyS0"]);
    expect(machine.devices().find(({ bus }) => bus === "isa").problem).toContain(
      "[io  0x03f8-0x03ff] is held by serial (00:00)",
    );
  });

  test.each([
    ["a reservation", { reserved: { io: ["0x3f8-0x3ff"] }, isa: [com1] }],
    ["a PnP device with no driver", { pnpbios: { nodes: [{ ...biosCom1, id: "PNP0510" }] } }],
  ])("are not looked for at ports of %s", async (_, keys) => {
    const { kernel, pc } = await boot({ ...keys, drivers: [] });
    const touched = new Set();
    pc.on("access", ({ port }) => touched.add(port & ~7));
    await kernel.modules.load("serial");
    expect([...touched]).toEqual([0x2f8, 0x3e8, 0x2e8]);
  });
});
