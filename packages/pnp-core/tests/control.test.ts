import { describe, expect, test } from "vitest";
import { dma, held, io, irq, set } from "./options.js";
import { failure, fakeDevice, machine, shown } from "./rig.js";

const SERIAL = [set(0), io(0x3f8, 8), irq(4), set(1), io(0x2f8, 8), irq(3)];
const serial = (extra) => fakeDevice("PNP0501", SERIAL, extra);

describe("commands", () => {
  test("auto chooses and activates, in any case and with blanks around it", () => {
    const { devices, read, write } = machine([serial()]);
    write(devices[0], "  AUTO ");
    expect(read(devices[0])).toBe("state = active\nio 0x3f8-0x3ff\nirq 4\n");
  });

  test.each([
    [
      "autopilot",
      'expected one of disable, activate, fill, auto, clear, get, set, manual, found "autopilot"',
    ],
    ["disable now", 'expected the end of the command, found "now"'],
    ["set io 0x100 junk", 'expected one of io, mem, irq, dma, bus, found "junk"'],
    ["set io 0x110-0x100", 'expected the end of the range from 0x110 to 0xffff, found "0x100"'],
    ["set irq", "expected a value for irq, found nothing"],
    ["set dma 9", 'expected a value for dma from 0 to 7, found "9"'],
    ["manual 1", "expected one of static, dynamic, found nothing"],
    ["manual x dynamic", 'expected the number of a dependent set, found "x"'],
    ["manual 2 dynamic", "there is no set 2; the last is 1"],
    ["\x1b[2J", 'found "\\x1b[2j"'],
  ])("%j is EINVAL and changes nothing", (command, message) => {
    const { devices, read, write } = machine([serial()]);
    write(devices[0], "set irq 3");
    const outcome = failure(() => write(devices[0], command));
    expect(outcome).toMatch(/^EINVAL/);
    expect(outcome).toContain(message);
    expect(read(devices[0])).toBe("state = disabled\nirq 3\n");
  });

  test("any sequence of words is carried out or refused with an errno", () => {
    const words =
      "set io irq dma mem bus - 0x2f8 3 010 99999999999 manual 1 static dynamic auto fill get clear disable activate".split(
        " ",
      );
    const { devices, write } = machine([serial(), serial()]);
    let seed = 1;
    const next = (limit) => (seed = (seed * 48271) % 0x7fffffff) % limit;
    for (let round = 0; round < 1500; round++) {
      const text = Array.from({ length: 1 + next(4) }, () => words[next(words.length)]).join(" ");
      expect(failure(() => write(devices[next(2)], text))).toMatch(/^(no failure|EINVAL|EBUSY)/);
      const [first, second] = devices.map(({ resources }) => resources.map((r) => shown([r])));
      expect(first.filter((resource) => second.includes(resource))).toEqual([]);
    }
  });

  test("on an active device, set, clear, fill and auto change nothing and say so", () => {
    const { devices, read, write, log } = machine([serial()]);
    write(devices[0], "manual 1 dynamic");
    for (const command of ["set irq 5", "clear", "fill", "auto"]) write(devices[0], command);
    expect(read(devices[0])).toBe("state = active\nio 0x2f8-0x2ff\nirq 3\n");
    expect(log().filter((line) => line.includes("disable it first"))).toHaveLength(4);
  });
});

describe("set", () => {
  test("reads decimal, hex and octal, and ranges with blanks", () => {
    const { devices, read, write } = machine([serial()]);
    write(devices[0], "set io 760 - 0x2ff irq 012 mem 0xd0000");
    expect(read(devices[0])).toBe(
      "state = disabled\nio 0x2f8-0x2ff\nirq 10\nmem 0xd0000-0xd0000\n",
    );
  });

  test("names the device that holds the value", () => {
    const { devices, write } = machine([serial(), serial()]);
    write(devices[0], "activate");
    expect(failure(() => write(devices[1], "set io 0x3fc"))).toMatch(/^EBUSY.*00:00 \(16550A/);
  });

  test("names a reservation, a driver's claim, and an alias", () => {
    const { devices, write, layer } = machine([serial()], "pnp_reserve_irq=11");
    layer.reserve({ ...held("io", 0x2e8, 8), decode: 10, holder: "COM4" });
    expect(failure(() => write(devices[0], "set irq 11"))).toMatch(/^EBUSY.*pnp_reserve_irq/);
    expect(failure(() => write(devices[0], "set irq 8"))).toMatch(/^EBUSY.*rtc0/);
    expect(failure(() => write(devices[0], "set io 0x42e8"))).toMatch(
      /^EBUSY(?=.*COM4)(?=.*alias)/,
    );
  });

  test("refuses one value twice", () => {
    const { devices, write } = machine([serial()]);
    expect(failure(() => write(devices[0], "set irq 3 irq 3"))).toMatch(/^EBUSY/);
  });

  test("warns of a value outside the options, and uses it", () => {
    const spec = serial();
    const { devices, write, log } = machine([spec]);
    write(devices[0], "set io 0x2f8-0x2ff irq 5");
    write(devices[0], "activate");
    expect(log().filter((line) => line.includes("options"))).toEqual([
      "pnp 00:00: irq 5 is not among the device's options",
    ]);
    expect(shown(spec.hardware.settings)).toBe("io 0x2f8-0x2ff, irq 5");
  });

  test("takes a lone base as the whole range that the device decodes there", () => {
    const { devices, write } = machine([serial(), serial()]);
    write(devices[0], "set io 0x2f8");
    expect(failure(() => write(devices[1], "set io 0x2ff"))).toMatch(/^EBUSY/);
    write(devices[0], "activate");
    expect(shown(devices[0].resources)).toBe("io 0x2f8-0x2ff, irq 3");
  });

  test("is checked again at activation", () => {
    const { devices, write, layer } = machine([serial()]);
    write(devices[0], "set irq 3");
    layer.reserve({ ...held("irq", 3), holder: "a newcomer" });
    expect(failure(() => write(devices[0], "activate"))).toMatch(/^EBUSY.*a newcomer/);
  });

  test("outlasts disable, as a choice does not", () => {
    const { devices, read, write } = machine([serial()]);
    for (const command of ["set irq 3", "activate", "disable"]) write(devices[0], command);
    expect(read(devices[0])).toBe("state = disabled\nirq 3\n");
  });
});

describe("manual", () => {
  test("leaves a running device as it is if the set does not fit", () => {
    const { devices, write } = machine([serial()], "pnp_reserve_irq=3");
    write(devices[0], "activate");
    expect(failure(() => write(devices[0], "manual 01 dynamic"))).toMatch(/^EBUSY.*IRQ 3/);
    expect([devices[0].active, shown(devices[0].resources)]).toEqual([
      true,
      "io 0x3f8-0x3ff, irq 4",
    ]);
  });

  test("takes set 0 on a device without sets", () => {
    const { devices, write } = machine([fakeDevice("TST0001", [dma(1)])]);
    write(devices[0], "manual 0 dynamic");
    expect(shown(devices[0].resources)).toBe("dma 1");
  });

  test("static avoids what others will have at the next boot, not what they have now", () => {
    const specs = [serial(), serial()];
    const { devices, write } = machine(specs);
    write(devices[0], "manual 0 dynamic");
    write(devices[0], "manual 1 static");
    expect(failure(() => write(devices[1], "manual 1 static"))).toMatch(/^EBUSY/);
    write(devices[1], "manual 0 static");
    expect(specs.map(({ hardware }) => hardware.nextBoot[1].start)).toEqual([3, 4]);
    expect(devices[1].active).toBe(false);
  });
});

describe("what a device cannot do", () => {
  const running = { configuration: { active: true, settings: [held("io", 0x3f8, 8)] } };

  test.each([
    ["activate", { control: { set: undefined } }, "EINVAL: it cannot be set at run time"],
    ["manual 0 static", { control: { setNextBoot: undefined } }, "EINVAL: it keeps no settings"],
    ["disable", { ...running, control: { disable: undefined } }, "EINVAL: it cannot be disabled"],
    ["fill", { configurable: false }, "ENODEV: its resources cannot be configured"],
    ["activate", { configurable: false }, "EBUSY: its resources cannot be configured"],
  ])("%s is refused (%#)", (command, extra, message) => {
    const { devices, write } = machine([serial(extra)]);
    expect(failure(() => write(devices[0], command))).toContain(message);
  });

  test("a protocol's failure is EIO, holds nothing, and does not wedge the device", () => {
    let broken = true;
    const control = {
      set() {
        if (broken) throw new Error("status 0x85");
      },
    };
    const { devices, read, write, layer } = machine([serial({ control })]);
    layer.addDriver({ name: "serial", ids: [{ id: "PNP0501" }] });
    expect(devices[0].problem).toBe("activation failed: status 0x85");
    expect(failure(() => write(devices[0], "activate"))).toMatch(/^EIO/);
    expect(read(devices[0])).toBe("state = disabled\n");
    broken = false;
    expect(devices[0].node.probe()).toBe(true);
    expect(devices[0].problem).toBeUndefined();
  });
});

test("a device is named by itself, a user's file, the standard, its card or its id", () => {
  const { devices, read, layer, addCard } = machine([
    fakeDevice("PNP0700", [], { description: "Drive\x07" }),
    fakeDevice(["ABC0001", "PNP0700"], []),
    fakeDevice("ABC0002", []),
  ]);
  const onCard = addCard(9, "ABC0000", [fakeDevice("ABC0003", [])]).devices[0];
  const names = () => [...devices, onCard].map((device) => read(device, "name").trim());
  const standard = ["Drive\\x07", "PC standard floppy disk controller", "ABC0002", "A card"];
  expect(names()).toEqual(standard);
  const added = layer.addNames('abc0001 "Tape streamer"');
  expect(names()[1]).toBe("Tape streamer");
  added.dispose();
  expect(names()).toEqual(standard);
});
