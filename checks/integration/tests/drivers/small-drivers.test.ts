import { ioctlNumber } from "@plugbus/driver-core";
import { describe, expect, test } from "vitest";
import { boot, cat, complaints, failureOf, interruptCount, open, text, write } from "./rig.js";

describe("parport", () => {
  const lpt = { name: "lpt", chip: "parallel", io: "0x378-0x37f", irq: 7 };

  test("prints until the paper runs out", async () => {
    const machine = await boot({ isa: [lpt] });
    await write(machine, "lp0", "page");
    expect([machine.pc.act("lpt", "printed"), await cat(machine, "lp0")]).toEqual([
      "page",
      "ready\n",
    ]);
    machine.pc.act("lpt", "paper", ["out"]);
    expect(await cat(machine, "lp0")).toBe("out of paper\n");
    expect(await failureOf(() => write(machine, "lp0", "more"))).toBe("ENOSPC");
    await using file = await open(machine, "lp0");
    expect(await file.ioctl(0x060b)).toBe(0x77);
  });

  test("binds with no printer, and cannot print", async () => {
    const machine = await boot({ isa: [{ ...lpt, chip: { name: "parallel", printer: false } }] });
    expect(await cat(machine, "lp0")).toBe("offline\n");
    expect(await failureOf(() => write(machine, "lp0", "x"))).toBe("EIO");
  });

  test("waits for the printer's interrupt after each byte, but not for ever", async () => {
    const machine = await boot({ isa: [lpt], cmdline: "parport.base=0x378 parport.irq=7" });
    await write(machine, "lp0", "abc");
    expect(interruptCount(machine, 7)).toBe(3);
    await machine.kernel.modules.unload("parport");
    await machine.kernel.modules.load("parport", "base=0x378 irq=5");
    expect(await failureOf(() => write(machine, "lp0", "d"))).toBe("ETIMEDOUT");
  });
});

describe("floppy", () => {
  test.each([[["0x3f0-0x3f5", "0x3f7"]], [["0x3f2-0x3f5"]], [["0x372", "0x374-0x375", "0x377"]]])(
    "resets a controller at %j and reads its version",
    async (ranges) => {
      const current = [...ranges.map((io) => ({ io })), { irq: 6 }, { dma: 2 }];
      const machine = await boot({ pnpbios: { nodes: [{ id: "PNP0700", current }] } });
      await using file = await open(machine, "fdc0");
      await file.ioctl(0x0254);
      expect(interruptCount(machine, 6)).toBe(2);
      expect(text(await file.read())).toBe("82077 (version 0x90)\n");
      expect(machine.kernel.fs.readText("/proc/dma")).toContain(" 2: floppy");
    },
  );
});

describe("gameport", () => {
  const game = { name: "game", chip: "gameport", io: "0x200-0x207" };

  test("times the axes and reads the buttons", async () => {
    const machine = await boot({ isa: [game] });
    expect(await cat(machine, "js0")).toBe("axes 580 580 580 580 buttons 0 0 0 0\n");
    machine.pc.act("game", "move", ["0", "0"]);
    machine.pc.act("game", "move", ["3", "1"]);
    machine.pc.act("game", "press", ["1"]);
    expect(await cat(machine, "js0")).toBe("axes 30 580 580 1130 buttons 0 1 0 0\n");
  });

  test("binds with no joystick, and shows no axes", async () => {
    const machine = await boot({ isa: [{ ...game, chip: { name: "gameport", joystick: false } }] });
    expect(await cat(machine, "js0")).toBe("axes - - - - buttons 0 0 0 0\n");
  });
});

describe("dio", () => {
  const keys = {
    cmdline: "dio.base=0x280,0x288 dio.irq=5,7",
    isa: [
      { name: "sensors", chip: "dio", io: "0x280-0x287", irq: 5 },
      { name: "relays", chip: "dio", io: "0x288-0x28f", irq: 7 },
    ],
  };

  test("tells every reader the levels, and then each change", async () => {
    const machine = await boot(keys);
    const files = [await open(machine, "dio0"), await open(machine, "dio0")];
    for (const file of files) expect(text(await file.read())).toBe("0x00 0x00 0x00\n");
    for (const levels of ["0x55", "0xaa"]) {
      const readings = files.map((file) => file.read());
      machine.pc.act("sensors", "inputs", ["1", levels]);
      for (const reading of readings) expect(text(await reading)).toBe(`0x00 ${levels} 0x00\n`);
    }
    expect(await cat(machine, "dio1")).toBe("0x00 0x00 0x00\n");
  });

  test("drives outputs, keeps them over a suspend and lets go of them at unbind", async () => {
    const machine = await boot(keys);
    const outputs = () => [0, 1, 2].map((port) => machine.pc.chip("relays", "dio").outputs(port));
    for (const line of ["0 1", "2 0xf0\n", "1 7", "1 in"]) await write(machine, "dio1", line);
    await machine.kernel.suspend();
    await machine.kernel.resume();
    expect(outputs()).toEqual([1, undefined, 0xf0]);
    await machine.kernel.modules.unload("dio");
    expect(outputs()).toEqual([undefined, undefined, undefined]);
  });

  test.each(["1", "3 0", "0 256", "0 out", "0 1 2"])("refuses the line %j", async (line) => {
    const machine = await boot(keys);
    expect(await failureOf(() => write(machine, "dio0", line))).toBe("EINVAL");
  });
});

describe("watchdog", () => {
  async function bootWatchdog() {
    const machine = await boot({
      cmdline: "watchdog.base=0x2a0",
      isa: [{ name: "dog", chip: "watchdog", io: "0x2a0-0x2a3" }],
    });
    const statusAfter = (seconds) => {
      machine.pc.host.clock.delay(seconds * 1e6);
      return machine.pc.act("dog", "status");
    };
    return { machine, statusAfter };
  }

  test("has minor 130, takes one program at a time, and is not started by a look", async () => {
    const { machine, statusAfter } = await bootWatchdog();
    expect(machine.kernel.fs.readText("/proc/misc")).toBe("130 watchdog\n");
    expect(await cat(machine, "watchdog")).toBe("stopped, timeout 60 s\n");
    await using _first = await open(machine, "watchdog");
    expect(await failureOf(() => open(machine, "watchdog"))).toBe("EBUSY");
    expect(statusAfter(100)).toBe("stopped");
  });

  test("is held off by writes, and resets the machine after a close without a V", async () => {
    const { machine, statusAfter } = await bootWatchdog();
    for (let round = 0; round < 2; round++) {
      await write(machine, "watchdog", ".");
      expect(statusAfter(50)).toBe("running, 10 s left");
    }
    expect(await cat(machine, "watchdog")).toBe("running, 10 s left, timeout 60 s\n");
    expect(statusAfter(10)).toBe("expired");
    expect(await cat(machine, "watchdog")).toBe("expired, timeout 60 s\n");
    expect(complaints(machine)).toContainEqual(expect.stringContaining("closed without a V"));
  });

  test("stops at a magic close, during suspend and at unbind", async () => {
    const { machine, statusAfter } = await bootWatchdog();
    await write(machine, "watchdog", "V");
    expect(statusAfter(100)).toBe("stopped");
    await write(machine, "watchdog", ".");
    await machine.kernel.suspend();
    expect(statusAfter(100)).toBe("stopped");
    await machine.kernel.resume();
    expect(statusAfter(1)).toBe("running, 59 s left");
    await machine.kernel.modules.unload("watchdog");
    expect(statusAfter(100)).toBe("stopped");
  });

  test("starts its count again at a close without a V, and ignores an empty write", async () => {
    const { machine, statusAfter } = await bootWatchdog();
    const writeAndClose = async (...texts) => {
      await using file = await open(machine, "watchdog");
      for (const text of texts) await file.write(text);
      statusAfter(50);
    };
    await writeAndClose(".");
    expect(statusAfter(0)).toBe("running, 60 s left");
    await writeAndClose("V", "");
    expect(statusAfter(0)).toBe("stopped");
  });

  test("tells what it supports and how it stands, and is switched by ioctl", async () => {
    const { machine, statusAfter } = await bootWatchdog();
    await using file = await open(machine, "watchdog");
    const ask = (number, argument, size = 4) =>
      file.ioctl(ioctlNumber("read", "W", number, size), argument);
    const info = Buffer.alloc(40);
    await ask(0, info, 40);
    expect([info.readUInt32LE(0), info.toString("latin1", 8, 24)]).toEqual([
      0x81a0,
      "plugbus watchdog",
    ]);
    await ask(4, 2);
    expect([await ask(1), await ask(1), await ask(2)]).toEqual([0x8000, 0, 0]);
    expect(statusAfter(1)).toBe("running, 59 s left");
    await ask(4, 1);
    expect(statusAfter(1)).toBe("stopped");
  });

  test("follows Linux's ioctls", async () => {
    const { machine, statusAfter } = await bootWatchdog();
    const setTimeout = ioctlNumber("read-write", "W", 6, 4);
    await using file = await open(machine, "watchdog");
    await file.ioctl(setTimeout, Uint8Array.of(5, 0, 0, 0));
    await file.ioctl(0x80045705);
    expect(statusAfter(2)).toBe("running, 3 s left");
    expect([await file.ioctl(0x80045707), await file.ioctl(0x8004570a)]).toEqual([5, 3]);
    expect(await failureOf(() => file.ioctl(setTimeout, 256))).toBe("EINVAL");
  });
});

test("system sets ranges aside, but for the board's own, and lets a driver claim inside one", async () => {
  const ranges = (...list) => ({ id: "PNP0C02", current: list.map((io) => ({ io })) });
  const { kernel } = await boot({
    cmdline: "watchdog.base=0x294",
    isa: [{ name: "dog", chip: "watchdog", io: "0x294-0x297" }],
    pnpbios: { nodes: [ranges("0x80", "0x290-0x297"), ranges("0x296-0x299")] },
  });
  const lines = kernel.log.entries().map((entry) => entry.text);
  expect(lines.filter((line) => line.startsWith("system"))).toEqual([
    "system 00:00: [io  0x0290-0x0297] has been reserved",
    "system 00:01: [io  0x0296-0x0299] could not be reserved",
  ]);
  expect(kernel.fs.readText("/proc/ioports")).toContain(
    "0290-0297 : pnp 00:00\n  0294-0297 : watchdog\n",
  );
});
