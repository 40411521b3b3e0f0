import { describe, expect, test } from "vitest";
import { attribute, boot, failureOf, open, pnpCard, readNow, write } from "./rig.js";

const address = "02:00:00:12:34:56";
const station = [0x02, 0x00, 0x00, 0x12, 0x34, 0x56];
const ne2000 = { name: "ne2000", address };

function frameOf(length, destination = station) {
  const frame = Uint8Array.from({ length }, (_, index) => index + length);
  frame.set(destination);
  return frame;
}

const jumpered = (cmdline) => ({
  cmdline,
  isa: [{ name: "card", chip: ne2000, io: "0x300-0x31f", irq: 11 }],
});
const eisa = (id, irq) => ({
  eisa: { mainboard: "PLB0486", slots: [{ slot: 2, id, irq, chip: { name: "3c59x", address } }] },
});

describe.each([
  [
    "a PnP NE2000",
    { isapnp: [pnpCard("PNP80D6", { io: "0x240-0x25f", irq: 10 }, { chip: ne2000 })] },
  ],
  ["a jumpered NE2000", jumpered("ne2000.base=0x300 ne2000.irq=11")],
  ["a polled NE2000", jumpered("ne2000.base=0x300 ne2000.irq=0")],
  ["a 3c592", eisa("TCM5920", 10)],
  ["a 3c597 with no IRQ", eisa("TCM5970")],
])("%s", (_, keys) => {
  async function bootCard() {
    const machine = await boot(keys);
    const card = keys.eisa ? machine.pc.chip("eisa2", "3c59x") : machine.pc.chip("card", "ne2000");
    return { machine, card };
  }

  test("shows its station address, and keeps its self-test off the wire", async () => {
    const { machine, card } = await bootCard();
    expect(machine.kernel.fs.readText(attribute("eth0", "address"))).toBe(`${address}\n`);
    expect(card.takeSent()).toEqual([]);
    expect(await failureOf(() => readNow(machine, "eth0"))).toBe("EAGAIN");
  });

  test("sends frames, pads short ones and refuses those that cannot be", async () => {
    const { machine, card } = await bootCard();
    for (const length of [14, 61, 1514]) await write(machine, "eth0", frameOf(length));
    const padded = Uint8Array.from([...frameOf(14), ...new Uint8Array(46)]);
    expect(card.takeSent()).toEqual([padded, frameOf(61), frameOf(1514)]);
    expect(await failureOf(() => write(machine, "eth0", frameOf(13)))).toBe("EINVAL");
    expect(await failureOf(() => write(machine, "eth0", frameOf(1515)))).toBe("EMSGSIZE");
  });

  test("gives a frame a read, and only those for it or for all", async () => {
    const { machine, card } = await bootCard();
    const broadcast = frameOf(70, Array(6).fill(0xff));
    for (const frame of [frameOf(60), frameOf(65, [2, 9]), broadcast]) card.receive(frame);
    expect(await readNow(machine, "eth0")).toEqual(frameOf(60));
    expect(await readNow(machine, "eth0")).toEqual(broadcast);
    expect(await failureOf(() => readNow(machine, "eth0"))).toBe("EAGAIN");
  });

  test("loops back frames of any length, many times round its memory", async () => {
    const { machine, card } = await bootCard();
    await machine.kernel.fs.write(attribute("eth0", "loopback"), "1");
    await using file = await open(machine, "eth0");
    for (let length = 60; length <= 1514; length += 23) {
      const reading = file.read();
      await file.write(frameOf(length));
      expect((await reading).join()).toBe(frameOf(length).join());
    }
    expect(card.takeSent()).toEqual([]);
  });

  test("takes no frames while suspended or unbound, and does after resume", async () => {
    const { machine, card } = await bootCard();
    await machine.kernel.suspend();
    expect(card.receive(frameOf(60))).toBe(false);
    await machine.kernel.resume();
    card.receive(frameOf(61));
    expect(await readNow(machine, "eth0")).toEqual(frameOf(61));
    await machine.assertNoLeaks();
    expect(card.receive(frameOf(62))).toBe(false);
  });
});

test("the IRQ of a jumpered NE2000 is found when irq= is left out", async () => {
  const machine = await boot(jumpered("ne2000.base=0x300"));
  expect(machine.devices()[0].resources).toContainEqual({ kind: "irq", start: 11, size: 1 });
});

test("frames that nobody reads are dropped past a limit, and counted", async () => {
  const machine = await boot(jumpered("ne2000.base=0x300"));
  for (let count = 0; count < 70; count++) machine.pc.chip("card", "ne2000").receive(frameOf(60));
  expect(machine.kernel.fs.readText(attribute("eth0", "dropped"))).toBe("6\n");
});

test("an IRQ that another driver holds is refused with the holder's name", async () => {
  const machine = await boot({
    ...jumpered("ne2000.base=0x300 ne2000.irq=11"),
    ...eisa("TCM5920", 11),
  });
  const { problem } = machine.devices().find(({ bus }) => bus === "isa");
  expect(problem).toContain("[irq 11] is held by 3c59x (00:02)");
});
