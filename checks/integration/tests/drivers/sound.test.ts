import { expect, test } from "vitest";
import {
  boot,
  cat,
  complaints,
  failureOf,
  nodes,
  open,
  pnpCard,
  readNow,
  soundCard,
  write,
} from "./rig.js";

const bootCard = (keys) => boot({ isapnp: [soundCard], ...keys });
const driversOf = (machine) => machine.devices().map(({ driver }) => driver);

test("one card driver takes the audio and wavetable devices, and lets both go together", async () => {
  const machine = await bootCard();
  expect(driversOf(machine).sort()).toEqual(["mpu401", "opl3", "sb16", "sb16"]);
  expect(await cat(machine, "dsp0")).toBe("Sound Blaster DSP 4.16\n");
  machine.pc.host.clock.delay(1000);
  expect(await cat(machine, "wavetable0")).toMatch(/^EMU8000, sample [1-9]\d+\n$/);

  await machine.kernel.fs.write("/sys/bus/pnp/drivers/sb16/unbind", "00:01.01");
  expect(driversOf(machine)).toEqual([null, null]);
  expect(nodes(machine)).toEqual([]);
});

test("samples, FM registers and MIDI reach their chips", async () => {
  const machine = await bootCard();
  const chip = machine.pc.chip("sound", "sb16");
  await write(machine, "dsp0", Uint8Array.of(0x80, 0xff, 0x00));
  await write(machine, "opl0", Uint8Array.of(0xa0, 0x98, 0xb0, 0x31));
  await write(machine, "midi0", Uint8Array.of(0x90, 0x3c, 0x7f));
  expect([...chip.takeSamples()]).toEqual([0x80, 0xff, 0x00]);
  expect([chip.opl.register(0xa0), chip.opl.register(0xb0)]).toEqual([0x98, 0x31]);
  expect([...chip.mpu.takeSent()]).toEqual([0x90, 0x3c, 0x7f]);
  expect(await failureOf(() => write(machine, "opl0", "odd"))).toBe("EINVAL");

  await machine.kernel.modules.unload("opl3");
  expect(chip.opl.register(0xb0)).toBe(0);
});

test("MIDI input comes by the card's interrupt, also after a DSP interrupt and a suspend", async () => {
  const machine = await bootCard();
  const forceInterrupt = 0xf2;
  machine.pc.host.ports.write8(0x22c, forceInterrupt);
  await using file = await open(machine, "midi0");
  for (const note of ["3c", "3e"]) {
    const reading = file.read();
    machine.pc.act("sound.0", "midi-in", ["90", note]);
    expect([...(await reading)]).toEqual([0x90, parseInt(note, 16)]);
    await machine.kernel.suspend();
    await machine.kernel.resume();
  }
});

test("the auxiliary devices wait for drivers that are loaded later", async () => {
  const machine = await bootCard({ drivers: ["sb16"] });
  expect(machine.kernel.fs.list("/sys/bus/auxiliary/devices").sort()).toEqual([
    "sb16.mpu401.0",
    "sb16.opl3.0",
  ]);
  await machine.kernel.modules.loadAlias("auxiliary:sb16.opl3");
  expect(await cat(machine, "opl0")).toBe("OPL3\n");
});

test.each([
  ["has no ports", { reserved: { io: ["0xa20-0xa23"] } }],
  ["has no chip", { isapnp: [{ ...soundCard, devices: [{ logical: 1, chip: "none" }] }] }],
  ["is skipped", { isapnp: [{ ...soundCard, devices: [{ logical: 1, skip: true }] }] }],
])("the audio device works if the wavetable %s", async (_, keys) => {
  expect(nodes(await bootCard(keys))).toEqual(["dsp0", "midi0", "opl0"]);
});

test("a card with no DSP is reported once", async () => {
  const machine = await boot({ isapnp: [{ ...soundCard, chip: "none" }] });
  expect(complaints(machine)).toEqual(["sb16 00:01.00: no Sound Blaster DSP answers at 0x220"]);
});

test("a Sound Blaster on the mainboard binds, and its MIDI port is polled without an IRQ", async () => {
  const current = [{ io: "0x220-0x22f" }, { io: "0x330-0x331" }, { dma: 1 }];
  const machine = await boot({ pnpbios: { nodes: [{ id: "CTL0001", current }] } });
  expect(nodes(machine)).toEqual(["dsp0", "midi0", "opl0"]);
  machine.pc.act("pnpbios.00", "midi-in", ["f8"]);
  expect([...(await readNow(machine, "midi0"))]).toEqual([0xf8]);
});

test("a MIDI port of its own receives by interrupt", async () => {
  const machine = await boot({ isapnp: [pnpCard("PNPB006", { io: "0x300-0x301", irq: 9 })] });
  await using file = await open(machine, "midi0");
  const reading = file.read();
  machine.pc.act("card", "midi-in", ["fe", "f8"]);
  expect([...(await reading)]).toEqual([0xfe, 0xf8]);
});
