import { cardModels, pnpModels } from "@plugbus/catalogue";
import { isaDriver } from "@plugbus/isa-bus";
import { describe, expect, test } from "vitest";
import { boot, shellOn } from "./small-pc.js";

describe("booting with no cmdline", () => {
  async function nodesOf(body) {
    await using machine = await boot(body);
    expect(machine.faults()).toEqual([]);
    expect(machine.kernel.log.entries().filter(({ text }) => text.includes("both answer"))).toEqual(
      [],
    );
    return machine.devices().flatMap(({ nodes }) => nodes.map((node) => node.replace("/dev/", "")));
  }

  test.each(cardModels().filter(({ chip }) => chip && chip !== "ata"))(
    "$name gets its driver",
    async ({ name, chip }) => {
      const node = {
        sb: "dsp0",
        sb16: "dsp0",
        opl2: "opl0",
        mpu401: "midi0",
        gameport: "js0",
        ne2000: "eth0",
        floppy: "fd0",
        uart: "ttyS0",
        parallel: "lp0",
      }[chip];
      expect(await nodesOf(`isa: [model: ${name}]`)).toContain(node);
    },
  );

  test.each(pnpModels().filter(({ id }) => /^(CTL|RTL|DLK)/.test(id)))(
    "$name gets its driver",
    async ({ name, kind }) => {
      expect(await nodesOf(`isapnp: [model: ${name}]`)).toContain(
        kind === "sound" ? "dsp0" : "eth0",
      );
    },
  );

  test("a board's devices get theirs, but for one that is switched off", async () => {
    const nodes = await nodesOf("board: pentium\nonboard: { COM1: off }");
    expect(nodes).toEqual(expect.arrayContaining(["ttyS1", "lp0", "fd0"]));
    expect(nodes).not.toContain("ttyS0");
  });

  test("on an XT, IRQ 2 is line 2", async () => {
    await using machine = await boot("board: xt\nisa: [{ model: ne2000, irq: 2 }]");
    expect(machine.devices()[0].resources).toContainEqual({ kind: "irq", start: 2, size: 1 });
  });

  test("two EISA cards on a shared line both bind", async () => {
    const slots = [1, 2].map((slot) => `{ slot: ${slot}, id: TCM5920, irq: 11, shareIrq: true }`);
    expect(await nodesOf(`eisa: { mainboard: PLB0501, slots: [${slots}] }`)).toEqual([
      "eth0",
      "eth1",
    ]);
  });

  test("a card that the user's own driver takes is left to it", async () => {
    const probe = (device) => void device.requestPorts(0x280, 8);
    await using machine = await boot("isa: [{ chip: dio, io: 0x280, irq: 5 }]", {
      modules: [isaDriver({ name: "mine", probe }, 1)],
    });
    expect(machine.devices().map(({ name, driver }) => [name, driver])).toEqual([
      ["mine.0", "mine"],
    ]);
  });

  test.each([
    "{ chip: watchdog, io: 0x2a0 }, { chip: watchdog, io: 0x2b0 }",
    "{ chip: dio, io: 0x280 }",
    "{ chip: dio, io: 0x280, irq: 5, plugged: false }",
    "{ chip: ne2000, irq: 5 }",
    "{ chip: ne2000, io: 0x300 }",
    "{ chip: sb16, io: 0x220 }",
    "{ chip: sb16, io: 0x220, irq: 5, dma: 5 }",
    "{ chip: floppy, io: 0x3f2-0x3f5 }",
    "{ chip: opl3, io: 0x388 }, { chip: mpu401, io: 0x330 }",
  ])("%s is no fault, whether or not a driver can use it", async (cards) => {
    await using machine = await boot(`isa: [${cards}]`);
    expect(machine.faults()).toEqual([]);
  });

  test("cmdline comes first, and modprobe finds the card again", async () => {
    const card = "isa: [{ model: ne2000, base: 0x320 }]";
    await using elsewhere = await boot(`${card}\ncmdline: ne2000.base=0x340`);
    expect(elsewhere.devices().flatMap(({ nodes }) => nodes)).toEqual([]);
    const { run } = await shellOn(card);
    expect((await run("rmmod ne2000", "modprobe ne2000", "ls /dev")).out).toContain("eth0");
  });
});
