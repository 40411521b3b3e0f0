import { readDescription } from "@plugbus/machine-description";
import { describe, expect, it } from "vitest";
import { attachCards } from "../src/index.js";
import {
  activateAt,
  BOOTS,
  copyByte,
  count,
  emulatorRunning,
  inByte,
  inDword,
  out,
  selectCard,
  setRegister,
  storeByte,
} from "./guest.js";

const RESULTS = 0x600;
const describeMachine = (written) => readDescription(JSON.stringify({ version: 1, ...written }));
const io = { min: "0x100", max: "0x3f8", align: 8, size: 8, decode: 10 };
const card = { id: "TST0001", devices: [{ id: "PNP0501", resources: [{ io }, { irq: [5] }] }] };
const serial = describeMachine({ isapnp: [{ name: "com", card }] });

const memoryOf = (emulator, address, length) => [...emulator.read_memory(address, length)];
const eventually = (look) => expect.poll(look, { timeout: 60_000, interval: 5 });
const booted = (emulator, times = 1) =>
  eventually(() => memoryOf(emulator, BOOTS, 1)).toEqual([times]);

const listenAt = (port) => [selectCard, activateAt(port, 5), out(port + 4, 8), out(port + 1, 1)];
const takeByte = [inByte(0x2e8, RESULTS), count(RESULTS + 1)];

describe("cards in v86", () => {
  it("follow the guest's settings, and give back the ports that they leave", async () => {
    // 0x22e is the read status of v86's own Sound Blaster, and the UART's modem status.
    const emulator = emulatorRunning([
      inByte(0x22e, RESULTS),
      selectCard,
      activateAt(0x228, 5),
      inByte(0x22e, RESULTS + 1),
      setRegister(0x61, 0xe8),
      inByte(0x22e, RESULTS + 2),
      inByte(0x2ee, RESULTS + 3),
      inByte(0x6ee, RESULTS + 4),
    ]);
    await attachCards(emulator, serial);
    await booted(emulator);
    expect(memoryOf(emulator, RESULTS, 5)).toEqual([0x7f, 0xb0, 0x7f, 0xb0, 0xb0]);
  });

  it("leave v86's devices alone where only an alias meets them", async () => {
    const emulator = emulatorRunning([selectCard, activateAt(0x2e8, 5)]);
    await attachCards(emulator, serial);
    await booted(emulator);
    const ports = emulator.v86.cpu.io;
    ports.register_read(0x6ee, {}, () => 0x42);
    expect([ports.port_read8(0x6ee), ports.port_read8(0xaee)]).toEqual([0x42, 0xb0]);
  });

  it("interrupt the guest, each time", async () => {
    const emulator = emulatorRunning(listenAt(0x2e8), takeByte);
    const { pc } = await attachCards(emulator, serial);
    await booted(emulator);
    for (const [index, letter] of ["a", "b"].entries()) {
      pc.act("com", "send", [letter]);
      await eventually(() => memoryOf(emulator, RESULTS, 2)).toEqual([0x61 + index, index + 1]);
    }
  });

  it("include EISA slots, and jumpered cards only when asked", async () => {
    const machine = describeMachine({
      isa: [{ chip: "dio", io: "0x140-0x147" }],
      eisa: { slots: [{ slot: 1, id: "TCM5092" }] },
    });
    for (const jumpered of [false, true]) {
      const emulator = emulatorRunning([inDword(0x1c80, RESULTS), inByte(0x147, RESULTS + 4)]);
      await attachCards(emulator, machine, { jumpered });
      await booted(emulator);
      expect(memoryOf(emulator, RESULTS, 5)).toEqual([
        0x50,
        0x6d,
        0x50,
        0x92,
        jumpered ? 0xd1 : 0xff,
      ]);
    }
  });

  it("are reset with the guest, which their watchdog can restart", async () => {
    const machine = describeMachine({ isa: [{ chip: "watchdog", io: "0x140-0x143" }] });
    const emulator = emulatorRunning([inByte(0x142, RESULTS)]);
    const { pc } = await attachCards(emulator, machine, { jumpered: true });
    await booted(emulator);
    pc.host.ports.write8(0x142, 1);
    pc.host.ports.write8(0x141, 1);
    await booted(emulator, 2);
    expect(memoryOf(emulator, RESULTS, 1)).toEqual([60]);
  });
});

describe("the guest's memory", () => {
  const machine = describeMachine({
    isa: [{ name: "sb", chip: "sb16", io: "0x240-0x24f", irq: 5, dma: 3 }],
  });
  const outAll = (port, ...values) => values.flatMap((value) => out(port, value));
  /** Channel 3 for two bytes at 0x11000, and then a DSP command for as many. */
  const transfer = (mode, command) => [
    [...out(0x0b, mode), ...out(0x0c, 0), ...outAll(6, 0x00, 0x10), ...outAll(7, 1, 0)],
    [...out(0x82, 1), ...out(0x0a, 3), ...outAll(0x24c, command, 1, 0)],
  ];
  const noteCount = [inByte(0x07, RESULTS), inByte(0x07, RESULTS + 1)];

  it("is played by DMA, whose count the guest can follow", async () => {
    const fill = [storeByte(0x11000, 0x12), storeByte(0x11001, 0x34)];
    const emulator = emulatorRunning([...fill, ...transfer(0x4b, 0x14)], noteCount);
    const { pc } = await attachCards(emulator, machine, { jumpered: true });
    await booted(emulator);
    await eventually(() => memoryOf(emulator, RESULTS, 2)).toEqual([0xff, 0xff]);
    expect(pc.act("sb", "samples")).toBe("12 34");
  });

  it("is recorded into by DMA", async () => {
    const emulator = emulatorRunning(transfer(0x47, 0x24));
    const { pc } = await attachCards(emulator, machine, { jumpered: true });
    pc.act("sb", "line-in", ["56 78"]);
    await booted(emulator);
    await eventually(() => memoryOf(emulator, 0x11000, 3)).toEqual([0x56, 0x78, 0]);
  });

  it.each([0xd0000, 0xb0000])(
    "has a card's window at %i, which moves with the card",
    async (base) => {
      const mem = { min: "0xb0000", max: "0xdc000", align: "0x4000", size: "0x4000" };
      const devices = [{ id: "TST0002", resources: [{ mem }] }];
      const emulator = emulatorRunning([
        selectCard,
        setRegister(0x40, base >> 16),
        setRegister(0x30, 1),
        storeByte(base + 5, 0x42),
        setRegister(0x41, 0x40),
        copyByte(base + 0x4005, RESULTS),
        copyByte(base + 5, RESULTS + 1),
      ]);
      const { pc } = await attachCards(
        emulator,
        describeMachine({ isapnp: [{ card: { id: "TST0002", devices } }] }),
      );
      await booted(emulator);
      const [moved, left] = memoryOf(emulator, RESULTS, 2);
      expect([moved, pc.host.memory.read(base + 0x4005, 1)[0]]).toEqual([0x42, 0x42]);
      expect(left).not.toBe(0x42);
    },
  );
});

describe("the emulator's saved state", () => {
  async function savedWhileListening() {
    const emulator = emulatorRunning(listenAt(0x2e8), takeByte);
    await attachCards(emulator, serial);
    await booted(emulator);
    return emulator.save_state();
  }

  it("brings the cards along into a new emulator", async () => {
    const buffer = await savedWhileListening();
    const emulator = emulatorRunning([], takeByte, { initial_state: { buffer } });
    const { pc } = await attachCards(emulator, serial);
    pc.act("com", "send", ["z"]);
    await eventually(() => memoryOf(emulator, RESULTS, 2)).toEqual([0x7a, 1]);
  });

  it("is refused by other cards, and still loads with none", async () => {
    const state = await savedWhileListening();
    const emulator = emulatorRunning([], [], { autostart: false });
    const cards = await attachCards(emulator, describeMachine({}));
    await expect(emulator.restore_state(state)).rejects.toThrow(/state is of another PC/);
    cards.detach();
    await emulator.restore_state(state);
    expect(memoryOf(emulator, BOOTS, 1)).toEqual([1]);
  });
});

describe("attaching", () => {
  it("is undone by detaching, and only then can be done again", async () => {
    const emulator = emulatorRunning([selectCard, activateAt(0x228, 5)]);
    const cards = await attachCards(emulator, serial);
    await booted(emulator);
    await expect(attachCards(emulator, serial)).rejects.toMatchObject({ code: "EBUSY" });
    cards.detach();
    const { cpu } = emulator.v86;
    expect(cpu.io.port_read8(0x22e)).toBe(0x7f);
    expect([Object.hasOwn(cpu.io, "port_read8"), Object.hasOwn(cpu, "get_state")]).toEqual([
      false,
      false,
    ]);
    const again = await attachCards(emulator, serial);
    expect(again.pc.isaPnpCard("com").state).toBe("wait-for-key");
  });

  it("names what is missing from something that is not the v86 it knows", async () => {
    await expect(attachCards({}, serial)).rejects.toThrow("has no add_listener method");
    const emulator = emulatorRunning([], [], { autostart: false });
    await new Promise((resolve) => emulator.add_listener("emulator-loaded", resolve));
    emulator.v86.cpu.io.port_write16 = undefined;
    await expect(attachCards(emulator, serial)).rejects.toThrow(
      "this emulator has no v86.cpu.io.port_write16; cards need v86's inner interface",
    );
  });
});
