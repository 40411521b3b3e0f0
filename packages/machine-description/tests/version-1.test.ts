// People keep descriptions. Every release must read these as they stand: add to them, never edit them.
import { hexBytes } from "@plugbus/pnp-format";
import { expect, test } from "vitest";
import { readDescription } from "../src/index.js";

const image = "52 74 01 00 2a 00 00 00 76 15 52 74 00 01 00 79 ab";
const files = { "card.hex": image, "a.conf": "(ISOLATE)", "p.ids": "p", "e.ids": "e" };

/** The description as plain JSON, with bytes in hex. */
function read(body) {
  const readFile = (path) => Buffer.from(files[path]);
  const description = readDescription(`version: 1\n${body}`, { readFile });
  const inHex = (_, value) => (value instanceof Uint8Array ? hexBytes(value) : value);
  return JSON.parse(JSON.stringify(description, inHex));
}

const noWishes = { required: false, skip: false };

test("version 1: the top level", () => {
  expect(
    read(`
$schema: plugbus.schema.json
name: PC
cmdline: pnp_reserve_irq=11
reserved: { io: ["0x2f8-0x2ff"], mem: c0000h-c7fffh, irq: [3], dma: 2 }
drivers: [serial]
isapnpConf: a.conf
pnpIds: p.ids
eisaIds: e.ids
`),
  ).toEqual({
    name: "PC",
    cmdline: "pnp_reserve_irq=11",
    reserved: [
      { kind: "io", start: 0x2f8, size: 8 },
      { kind: "mem", start: 0xc0000, size: 0x8000 },
      { kind: "irq", start: 3, size: 1 },
      { kind: "dma", start: 2, size: 1 },
    ],
    isa: [],
    isapnp: [],
    drivers: ["serial"],
    isapnpConf: { file: "a.conf", text: "(ISOLATE)" },
    pnpIds: { file: "p.ids", text: "p" },
    eisaIds: { file: "e.ids", text: "e" },
  });
});

test("version 1: jumpered cards", () => {
  const { isa } = read(`
isa:
  - name: network
    plugged: false
    chip: { name: ne2000, link: true }
    require: true
    pin: { io: 0x320, mem: any, irq: 10, dma: 3, set: 0 }
    io: 0x300-0x31f
    mem: 0xd0000-0xd3fff
    irq: 5
    dma: 1
    decode: 16
    shareIrq: true
    settings: [{ name: JP1, io: 0x320, mem: 0xd8000, irq: [10, 11], dma: 3 }]
  - { chip: none, skip: true }
`);
  expect(isa).toMatchObject([
    {
      label: "network",
      plugged: false,
      chip: { name: "ne2000", options: { link: true } },
      required: true,
      pin: { io: [0x320], mem: [null], irq: [10], dma: [3], set: 0 },
      resources: [
        { kind: "io", start: 0x300, size: 32 },
        { kind: "mem", start: 0xd0000, size: 0x4000 },
        { kind: "irq", start: 5, size: 1 },
        { kind: "dma", start: 1, size: 1 },
      ],
      decode: 16,
      shareIrq: true,
      settingLabels: ["JP1"],
    },
    { label: "isa1", plugged: true, chip: null, skip: true, decode: 10, shareIrq: false },
  ]);
  expect(isa[0].settings.entries.map(({ descriptor }) => descriptor)).toMatchObject([
    { min: 0x320, size: 32 },
    { min: 0xd8000, size: 0x4000 },
    { lines: [10, 11] },
    { channels: [3] },
  ]);
});

test("version 1: ISA PnP cards", () => {
  const { isapnp } = read(`
isapnp:
  - { rom: card.hex, board: 1, name: sound, plugged: false, csn: 2, chip: sb16, pin: { irq: 5 }, require: true }
  - hex: ${image}
    skip: true
  - card: { id: TST0100, serial: 42, pnpVersion: none, devices: [id: TST0001] }
    devices:
      - { logical: 0, chip: none, pin: { set: 1 }, require: true, active: { io: 0x220, mem: 0xd0000, irq: 5, dma: 1 } }
  - { rom: card.hex, devices: [{ id: tst0001, skip: true }] }
`);
  const active = { io: [0x220], mem: [0xd0000], irq: [5], dma: [1] };
  expect(isapnp.map(({ rom }) => rom)).toEqual([image, image, image, image]);
  expect(isapnp).toMatchObject([
    {
      label: "sound",
      plugged: false,
      csn: 2,
      devices: [{ logical: 0, chip: { name: "sb16" }, pin: { irq: [5] }, required: true }],
    },
    { label: "TST0100", plugged: true, devices: [{ logical: 0, skip: true }] },
    { label: "TST0100-2", devices: [{ chip: null, pin: { set: 1 }, required: true, active }] },
    { label: "card", devices: [{ logical: 0, skip: true }] },
  ]);
});

test("version 1: a PnP BIOS", () => {
  const { pnpbios } = read(`
pnpbios:
  nvram: board.nvram
  functions: [0, 1]
  dock: { plugged: false, id: TST0d0c, serial: 7, capabilities: 3 }
  escd: { size: 32, hex: 01 02 }
  nodes:
    - { hex: 12 00 01 41 d0 08 00 08 80 00 03 00 79 00 79 00 79 00, skip: true }
    - id: PNP0501
      compatible: [PNP0500]
      name: A
      type: 07:00:02
      flags: [no-disable, no-config, output, input, boot, dock, removable, dynamic]
      current: [irq: 4]
      options: [irq: [3, 4]]
      handle: 5
      fails: { get: 0x83, set: 0x85 }
      chip: uart
      pin: { irq: 3 }
      require: true
    - { id: PNP0800, type: 08:80:00, flags: static }
    - { id: PNP0800, type: 08:80:00, flags: dynamic-only }
`);
  const { nodes, ...board } = pnpbios;
  expect(board).toEqual({
    nvram: "board.nvram",
    functions: [0, 1],
    dock: { plugged: false, id: "TST0d0c", serial: 7, capabilities: 3 },
    escd: { size: 32, bytes: "01 02" },
  });
  expect(nodes).toMatchObject([
    { bytes: "12 00 01 41 d0 08 00 08 80 00 03 00 79 00 79 00 79 00", skip: true },
    {
      bytes:
        "21 00 05 41 d0 05 01 07 00 02 ff 00 22 10 00 79 00 22 18 00 79 00 1c 41 d0 05 00 82 01 00 41 79 00",
      fails: { get: 0x83, set: 0x85 },
      chip: { name: "uart" },
      pin: { irq: [3] },
      required: true,
    },
    { bytes: "12 00 06 41 d0 08 00 08 80 00 00 00 79 00 79 00 79 00", ...noWishes },
    { bytes: "12 00 07 41 d0 08 00 08 80 00 80 01 79 00 79 00 79 00", ...noWishes },
  ]);
});

test("version 1: ACPI", () => {
  const { acpi } = read(`
acpi:
  devices:
    - id: PNP0501
      compatible: [ACPI0003]
      name: Port
      path: COM1
      current: [irq: 4]
      options: [irq: [3, 4]]
      shareIrq: true
      present: false
      enabled: false
      methods: [_STA, _SRS, _DIS]
      fails: [_HID, _CID, _DDN, _CRS, _PRS, _STA, _SRS, _DIS]
      chip: uart
      pin: { irq: 3 }
      require: true
    - { id: PNP0400, crs: 22 80 00 79 00, prs: 22 a0 00 79 00, skip: true }
`);
  expect(acpi.devices).toMatchObject([
    {
      ids: ["PNP0501", "ACPI0003"],
      name: "Port",
      path: "\\_SB.COM1",
      crs: "23 10 00 11 79 00",
      prs: "23 18 00 11 79 00",
      present: false,
      enabled: false,
      methods: ["_STA", "_SRS", "_DIS"],
      fails: ["_HID", "_CID", "_DDN", "_CRS", "_PRS", "_STA", "_SRS", "_DIS"],
      chip: { name: "uart" },
      pin: { irq: [3] },
      required: true,
    },
    {
      path: "\\_SB.DV01",
      crs: "22 80 00 79 00",
      prs: "22 a0 00 79 00",
      present: true,
      enabled: true,
      skip: true,
    },
  ]);
});

test("version 1: EISA", () => {
  const { eisa } = read(`
eisa:
  mainboard: cpq0501
  slots:
    - { slot: 1, id: TCM5920, enabled: false, irq: 11, needsPriming: true, chip: none }
    - { slot: 2, id: TCM5970 }
  roots: [{}, { base: 0x9000, slotCount: 3, dmaMask: 0xffffff, forceProbe: true }]
`);
  expect(eisa).toEqual({
    mainboard: "CPQ0501",
    slots: [
      { slot: 1, id: "TCM5920", enabled: false, irq: 11, needsPriming: true, chip: null },
      { slot: 2, id: "TCM5970", enabled: true },
    ],
    roots: [
      { base: 0, slotCount: 8, dmaMask: 0xffff_ffff, forceProbe: false },
      { base: 0x9000, slotCount: 3, dmaMask: 0xff_ffff, forceProbe: true },
    ],
  });
});
