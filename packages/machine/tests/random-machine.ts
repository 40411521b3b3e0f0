import { cardModels, pnpModels } from "@plugbus/catalogue";
import {
  encodeIdentifier,
  encodeTags,
  hex,
  hexBytes,
  byteSum,
  concatBytes,
} from "@plugbus/pnp-format";

/** A small generator of numbers, so that one seed names one machine for good. */
function randomSource(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const below = (count) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % count;
  };
  const pick = (...items) => items[below(items.length)];
  const oneIn = (count, value) => (below(count) === 0 ? value() : undefined);
  const some = (most, make) => Array.from({ length: below(most + 1) }, (_, at) => make(at));
  return { below, pick, oneIn, some };
}

const MODELS = cardModels().map(({ name }) => name);
const PNP_MODELS = pnpModels().map(({ name }) => name);

const range = (start, size) => `${hex(start)}-${hex(start + size - 1)}`;

/**
 * A description, as an object, that draws on every section, flag and parameter that bears on
 * resources. The values come from small pools, so that about half of the machines have a fault.
 */
export function randomMachine(seed) {
  const { below, pick, oneIn, some } = randomSource(seed);
  const irq = () => pick(2, 3, 4, 5, 5, 7, 9, 10, 11, 12, 15);
  const irqs = () => [...new Set([irq(), ...some(3, irq)])].sort((a, b) => a - b);
  const dma = () => pick(0, 1, 1, 3, 5, 6);
  const base = () =>
    pick(
      0x200,
      0x210,
      0x220,
      0x240,
      0x278,
      0x2e8,
      0x2f8,
      0x300,
      0x330,
      0x378,
      0x3e8,
      0x3f8,
      0x620,
      0x800,
      0x1000,
    );
  const ports = () => range(base(), 8);
  const memory = () => range(pick(0x80000, 0xc0000, 0xc8000, 0xcc000, 0xd0000, 0xf0000), 0x4000);
  const yes = (count) => oneIn(count, () => true);
  const resources = () => ({
    io: ports(),
    irq: oneIn(2, irq),
    dma: oneIn(5, dma),
    mem: oneIn(12, memory),
  });
  const wishes = () =>
    oneIn(5, () => pick({ skip: true }, { require: true }, { pin: { irq: irq() } }));
  const needs = () => {
    const min = base();
    return [
      {
        io: {
          min: hex(min),
          max: hex(min + 8 * below(5)),
          align: 8,
          size: 8,
          decode: pick(10, 16, 16),
        },
      },
      { irq: irqs() },
      ...(oneIn(4, () => [{ dma: [...new Set([dma(), dma()])] }]) ?? []),
      ...(oneIn(12, () => [
        {
          mem: { min: pick("0x80000", "0xc0000"), max: "0xdc000", align: "0x4000", size: "0x4000" },
        },
      ]) ?? []),
    ];
  };
  const options = () =>
    oneIn(3, () => [
      { sets: [{ priority: "preferred", resources: needs() }, { resources: needs() }] },
    ]) ?? needs();
  const deviceId = () => pick("PNP0501", "PNP0501", "PNP0400", "PNPB02F", "TST0001", "TST0002");
  const firmwareDevice = () => {
    const offered = oneIn(2, options);
    const fitting = offered?.[0].io && {
      io: range(Number(offered[0].io.min), 8),
      irq: offered[1].irq[0],
    };
    const current = offered ? pick(undefined, fitting, fitting, resources()) : resources();
    return { id: oneIn(6, () => "PNP0C02") ?? deviceId(), current, options: offered, ...wishes() };
  };

  /** An image with one byte changed, anywhere from its identifier to its checksum. */
  const damagedImage = (serial) => {
    const device = () => [
      { type: "logical-device", id: "TST0001", flags: 0 },
      { type: "irq", lines: irqs(), flags: 1 },
    ];
    const tags = concatBytes([encodeTags([...device(), ...device()]), Uint8Array.of(0x79)]);
    const image = concatBytes([
      encodeIdentifier("TST0009", serial),
      tags,
      Uint8Array.of(-byteSum(tags)),
    ]);
    image[8 + below(image.length - 8)] ^= 1 << below(8);
    return hexBytes(image);
  };
  const pnpCard = (at) => {
    const card = { name: `pnp${at}`, plugged: oneIn(12, () => false), ...wishes() };
    if (below(16) === 0) return { ...card, model: pick(...PNP_MODELS), slot: slot() };
    if (below(12) === 0) return { ...card, hex: damagedImage(at) };
    const devices = [0, ...some(1, () => 1)].map(() => ({ id: deviceId(), resources: options() }));
    const [first] = devices;
    const active =
      first.resources[0].io &&
      oneIn(6, () => ({ io: first.resources[0].io.min, irq: first.resources[1].irq[0] }));
    const running = active && !card.pin && { csn: at + 1, devices: [{ logical: 0, active }] };
    return {
      ...card,
      ...running,
      card: { id: "TST0100", serial: oneIn(10, () => 0) ?? at, devices },
    };
  };
  const jumperedCard = (at) => ({
    name: `isa${at}`,
    ...resources(),
    chip: oneIn(6, () => "uart"),
    decode: oneIn(4, () => 16),
    shareIrq: yes(6),
    slot: slot(),
    plugged: oneIn(12, () => false),
    ...oneIn(3, () => ({
      irq: irq(),
      settings: [{ io: [hex(base()), hex(base())], irq: irqs() }],
    })),
    ...wishes(),
  });
  const slot = () => oneIn(6, () => "8-bit");
  const modelCard = (at) => ({
    name: `isa${at}`,
    model: pick(...MODELS),
    slot: slot(),
    ...oneIn(8, () => pick({ skip: true }, { pin: true })),
  });
  const biosNode = () => ({
    ...firmwareDevice(),
    flags: oneIn(3, () => [
      pick("static", "dynamic", "dynamic-only", "no-config", "no-disable", "dock"),
    ]),
    fails: oneIn(10, () => pick({ get: 0x8f }, { set: 0x85 })),
  });
  const acpiDevice = () => ({
    ...firmwareDevice(),
    ...oneIn(12, () => ({ id: "ACPI0003" })),
    shareIrq: yes(6),
    present: oneIn(12, () => false),
    enabled: oneIn(12, () => false),
    methods: oneIn(6, () => ["_STA", "_SRS", "_DIS"].filter(() => below(2))),
    fails: oneIn(8, () => [pick("_HID", "_CID", "_DDN", "_CRS", "_PRS", "_STA", "_SRS", "_DIS")]),
  });
  const eisaSlot = (at) => ({
    slot: at + pick(1, 1, 1, 4, 9),
    id: pick("TCM5920", "TST0001"),
    irq: oneIn(2, irq),
    enabled: oneIn(6, () => false),
    needsPriming: yes(12),
    shareIrq: yes(3),
    dma: oneIn(5, dma),
    mem: oneIn(8, memory),
    ...oneIn(3, () => ({ irq: irq(), settings: [{ irq: irqs() }] })),
  });
  const parameter = () =>
    pick(
      `pnp_reserve_irq=${irqs().join()}`,
      `pnp.pnp_reserve_dma=${dma()}`,
      `pnp_reserve_io=${hex(base())},8`,
      "pnp_reserve_mem=0xc8000,0x8000",
      "noisapnp",
      `isapnp=${pick("0x213", "0x203", "0,1")}`,
      "pnpbios=off",
      "pnpbios=no-curr",
      "acpi=off",
      "pnpacpi=off",
      "eisa_bus.enable_dev=1",
      "eisa_bus.disable_dev=1",
      "eisa_bus.vlb_priming=1",
      "virtual_root.force_probe=1",
    );

  const board = oneIn(3, () => pick("xt", "at", 486, "pentium"));
  const firstFit = below(16) === 0;
  const machine = {
    version: 1,
    cmdline: [
      ...(oneIn(2, () => some(2, parameter)) ?? []),
      ...(firstFit ? ["pnp.allocator=first-fit"] : []),
    ].join(" "),
    reserved: oneIn(3, () => ({
      irq: irqs(),
      dma: oneIn(3, dma),
      io: oneIn(3, () => pick(ports(), ports(), "0x200-0x3ff")),
    })),
    board,
    onboard:
      (board === 486 || board === "pentium") && below(2)
        ? { COM2: "off", LPT1: pick("off", { irq: 5 }) }
        : undefined,
    pci:
      board === "xt"
        ? undefined
        : oneIn(10, () =>
            some(2, (at) => ({ name: `pci${at}`, irq: oneIn(2, () => pick(5, 9, 10, 11)) })),
          ),
    isa: some(2, (at) => oneIn(4, () => modelCard(at)) ?? jumperedCard(at)),
    isapnp: some(2, pnpCard),
    pnpbios: oneIn(3, () => ({
      nodes: some(3, biosNode),
      dock: oneIn(4, () => ({ plugged: below(2) === 0 })),
      functions: oneIn(16, () => pick([0], [1, 2], [0, 1])),
    })),
    acpi: oneIn(4, () => ({ devices: some(3, acpiDevice) })),
    eisa: oneIn(5, () => ({
      mainboard: below(6) === 0 ? undefined : "PLB0501",
      slots: some(2, eisaSlot),
      roots: oneIn(6, () => [{ base: 0, slotCount: pick(2, 15), forceProbe: yes(2) }]),
    })),
    // What first fit gives depends on which driver asks first, which no plan can know.
    drivers: firstFit
      ? []
      : pick([], ["serial", "parport", "gameport", "3c59x", "system"], ["gameport", "serial"]),
  };
  return board === "xt" ? { ...machine, eisa: undefined } : machine;
}
