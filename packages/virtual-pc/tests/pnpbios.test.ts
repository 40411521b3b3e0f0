import { readDescription } from "@plugbus/machine-description";
import {
  BiosFunction,
  BiosNodeOffset,
  BiosStatus,
  byteSum,
  formatResource,
  parseHexBytes,
  readBiosNode,
  readNumber,
  writeAllocated,
} from "@plugbus/pnp-format";
import { describe, expect, it } from "vitest";
import { createVirtualPc } from "../src/index.js";

const [NOW, NEXT_BOOT, BOTH] = [1, 2, 3];
const COM1 = [
  { kind: "io", start: 0x3f8, size: 8 },
  { kind: "irq", start: 4, size: 1 },
];
const COM2 = [
  { kind: "io", start: 0x2f8, size: 8 },
  { kind: "irq", start: 3, size: 1 },
];
const SERIAL = {
  id: "PNP0501",
  current: { io: "0x3f8-0x3ff", irq: 4 },
  options: {
    sets: [
      { io: "0x3f8-0x3ff", irq: 4 },
      { io: "0x2f8-0x2ff", irq: 3 },
    ],
  },
};
const ESCD = parseHexBytes("1000 41434647 0002 00 000000 abcd 0000");

function memoryStore(text) {
  const store = { text, load: () => store.text, save: (saved) => (store.text = saved) };
  return store;
}

/** A PC, and its BIOS as a caller finds it: through the header in ROM. */
function biosOf(pnpbios, nvram, rest = {}) {
  const description = readDescription(JSON.stringify({ version: 1, pnpbios, ...rest }));
  const pc = createVirtualPc(description, { nvram });
  const rom = pc.host.memory.read(0xf0000, 0x10000);
  const header = rom.subarray(Buffer.from(rom).indexOf("$PnP")).slice(0, 0x21);
  const entry = readNumber(header, 0x13, 4) + readNumber(header, 0x11, 2);
  const call = (...args) => pc.host.bios.call(entry, args);
  const get = (handle, control = NOW) => {
    const [next, buffer] = [Uint8Array.of(handle), new Uint8Array(256)];
    return { status: call(BiosFunction.getNode, next, buffer, control), next: next[0], buffer };
  };
  return {
    pc,
    header,
    call,
    get,
    held: (handle, control) => readBiosNode(get(handle, control).buffer).resources,
    set(handle, resources, control) {
      const node = writeAllocated(get(handle).buffer, resources, BiosNodeOffset.data);
      return call(BiosFunction.setNode, handle, node, control);
    },
  };
}

function hasUartAt({ host: { ports } }, base) {
  ports.write8(base + 7, 0x5a);
  return ports.read8(base + 7) === 0x5a;
}

describe("the PnP BIOS", () => {
  it("keeps a valid header under a node that claims the ROM's addresses", () => {
    const { header } = biosOf({ nodes: { id: "PNP0c01", current: { mem: "0xe0000-0xfffff" } } });
    expect([header.length, header[4], byteSum(header)]).toEqual([0x21, 0x10, 0]);
  });

  it("gives the first node for handle 0, and chains the others", () => {
    const { get } = biosOf({
      nodes: [
        { ...SERIAL, handle: 2 },
        { id: "PNP0c02", handle: 7 },
      ],
    });
    expect(readBiosNode(get(0).buffer).handle).toBe(2);
    expect([get(0).next, get(7).next]).toEqual([7, 0xff]);
    expect(get(3).status).toBe(BiosStatus.invalidHandle);
  });

  it("answers bad calls with their status codes", () => {
    const { call, get } = biosOf({ nodes: SERIAL, functions: [0, 1, 2] });
    expect(call(0x30)).toBe(BiosStatus.unknownFunction);
    expect(call(BiosFunction.readEscd, new Uint8Array(4096))).toBe(BiosStatus.unsupported);
    expect(get(0, BOTH).status).toBe(BiosStatus.badParameter);
    expect(call(BiosFunction.countNodes, 1, 2)).toBe(BiosStatus.badParameter);
    expect(call(BiosFunction.getNode, Uint8Array.of(0), new Uint8Array(12), NOW)).toBe(
      BiosStatus.bufferTooSmall,
    );
    expect(call(BiosFunction.setNode, 0, new Uint8Array(64), NOW)).toBe(BiosStatus.badParameter);
  });

  it("moves the chip with the current setting, and puts it back at power-on", () => {
    const { pc, set } = biosOf({ nodes: SERIAL });
    expect(set(0, COM2, NOW)).toBe(BiosStatus.success);
    expect([hasUartAt(pc, 0x3f8), hasUartAt(pc, 0x2f8)]).toEqual([false, true]);
    pc.powerCycle();
    expect([hasUartAt(pc, 0x3f8), hasUartAt(pc, 0x2f8)]).toEqual([true, false]);
  });

  it("applies a next-boot setting only at the next boot", () => {
    const { pc, set, held } = biosOf({ nodes: SERIAL });
    set(0, COM2, NEXT_BOOT);
    expect([held(0, NOW), held(0, NEXT_BOOT)]).toEqual([COM1, COM2]);
    pc.powerCycle();
    expect(hasUartAt(pc, 0x2f8)).toBe(true);
  });

  it.each([
    ["static", COM2, NOW, BiosStatus.setFailed],
    ["static", COM2, BOTH, BiosStatus.setFailed],
    ["static", COM2, NEXT_BOOT, BiosStatus.success],
    ["dynamic-only", COM2, NEXT_BOOT, BiosStatus.setFailed],
    ["dynamic-only", COM2, BOTH, BiosStatus.notSetStatically],
    ["no-disable", [], NOW, BiosStatus.setFailed],
    ["no-config", COM2, NEXT_BOOT, BiosStatus.setFailed],
  ])("obeys the flag %s (case %#)", (flags, resources, control, status) => {
    expect(biosOf({ nodes: { ...SERIAL, flags } }).set(0, resources, control)).toBe(status);
  });

  it("saves and restores both configurations", () => {
    const first = biosOf({ nodes: SERIAL });
    first.set(0, COM2, NOW);
    first.set(0, [], NEXT_BOOT);
    const second = biosOf({ nodes: SERIAL });
    second.pc.restore(JSON.parse(JSON.stringify(first.pc.save())));
    expect(second.held(0, NOW)).toEqual(COM2);
    expect(second.held(0, NEXT_BOOT).map(formatResource)).toEqual(["io disabled", "irq disabled"]);
    expect(hasUartAt(second.pc, 0x2f8)).toBe(true);
  });

  it("shares a chip with the ACPI device that describes the same port", () => {
    const { pc } = biosOf({ nodes: SERIAL }, undefined, { acpi: { devices: SERIAL } });
    expect(hasUartAt(pc, 0x3f8)).toBe(true);
    expect(pc.collisions()).toEqual([]);
    pc.host.acpi.evaluate(pc.host.acpi.devices()[0], "_DIS");
    expect(hasUartAt(pc, 0x3f8)).toBe(false);
  });
});

describe("a docking station", () => {
  it("takes its nodes along, and raises one event", () => {
    const { pc, call, get, header } = biosOf({ dock: {}, nodes: { ...SERIAL, flags: "dock" } });
    const flag = () => pc.host.memory.read(readNumber(header, 0x09, 4), 1)[0];
    const event = new Uint8Array(2);
    expect([flag(), call(BiosFunction.getEvent, event)]).toEqual([0, BiosStatus.noEvent]);

    pc.unplug("dock");
    expect([flag(), call(BiosFunction.getEvent, event), event[0], flag()]).toEqual([1, 0, 2, 0]);
    expect(call(BiosFunction.getDockInfo, new Uint8Array(10))).toBe(BiosStatus.notDocked);
    expect([get(0).status, hasUartAt(pc, 0x3f8)]).toEqual([BiosStatus.invalidHandle, false]);

    pc.plug("dock");
    expect([get(0).status, hasUartAt(pc, 0x3f8)]).toEqual([BiosStatus.success, true]);
  });

  it("is ejected by the undock message", () => {
    const { pc, call } = biosOf({ dock: {} });
    expect(call(BiosFunction.sendMessage, 0x40)).toBe(BiosStatus.success);
    expect(pc.cards()).toEqual([{ label: "dock", bus: "pnpbios", plugged: false }]);
  });

  it("that is not described leaves nodes with the dock flag in place", () => {
    expect(biosOf({ nodes: { ...SERIAL, flags: "dock" } }).held(0)).toEqual(COM1);
  });
});

describe("the ESCD", () => {
  it("starts with no boards and a sum of zero", () => {
    const escd = new Uint8Array(14);
    expect(biosOf({}).call(BiosFunction.readEscd, escd)).toBe(BiosStatus.success);
    expect(Buffer.from(escd.subarray(2, 6)).toString()).toBe("ACFG");
    expect(escd.subarray(0, 12).reduce((a, b) => a + b) + readNumber(escd, 12, 2)).toBe(0x10000);
  });

  it("refuses what is no ESCD, what is too long, and a short buffer", () => {
    const { call } = biosOf({ escd: { size: 16 } });
    const long = Uint8Array.of(17, ...ESCD.subarray(1), 0);
    expect(call(BiosFunction.writeEscd, new Uint8Array(16))).toBe(BiosStatus.escdInvalid);
    expect(call(BiosFunction.writeEscd, long)).toBe(BiosStatus.escdNvramTooSmall);
    expect(call(BiosFunction.readEscd, new Uint8Array(4))).toBe(BiosStatus.escdBufferTooSmall);
  });
});

describe("the NVRAM file", () => {
  it("carries next-boot settings and the ESCD to another PC", () => {
    const store = memoryStore();
    const first = biosOf({ nodes: SERIAL }, store);
    first.set(0, [], NOW);
    expect(store.text).toBeUndefined();
    first.set(0, COM2, NEXT_BOOT);
    first.call(BiosFunction.writeEscd, ESCD);
    expect(JSON.parse(store.text)).toMatchObject({ format: "plugbus-nvram", version: 1 });

    const second = biosOf({ nodes: SERIAL }, store);
    const escd = new Uint8Array(ESCD.length);
    second.call(BiosFunction.readEscd, escd);
    expect([second.held(0), escd]).toEqual([COM2, ESCD]);
  });

  it("follows a node that moved, and tells identical nodes apart", () => {
    const store = memoryStore();
    biosOf({ nodes: [SERIAL, SERIAL] }, store).set(1, COM2, NEXT_BOOT);
    const { held } = biosOf({ nodes: [{ id: "PNP0c02" }, SERIAL, SERIAL] }, store);
    expect([held(1), held(2)]).toEqual([COM1, COM2]);
  });

  it("sets a record aside while its node is edited, and does not lose it", () => {
    const store = memoryStore();
    biosOf({ nodes: SERIAL }, store).set(0, COM2, NEXT_BOOT);
    const edited = biosOf({ nodes: { ...SERIAL, name: "Edited" } }, store);
    expect(edited.held(0)).toEqual(COM1);
    edited.set(0, [], NEXT_BOOT);
    expect(biosOf({ nodes: SERIAL }, store).held(0)).toEqual(COM2);
  });

  it("changes nothing when it cannot be written", () => {
    const save = () => {
      throw new Error("the disk is full");
    };
    const { set, held } = biosOf({ nodes: SERIAL }, { load: () => undefined, save });
    expect(() => set(0, COM2, BOTH)).toThrow("the disk is full");
    expect([held(0, NOW), held(0, NEXT_BOOT)]).toEqual([COM1, COM1]);
  });

  it.each([
    ["is cut short", (text) => text.slice(0, -10), "cut short"],
    ["is another program's", () => '{"name": "x"}', "its format is not plugbus-nvram"],
    ["is newer", (text) => text.replace('"version": 1', '"version": 2'), "needs a newer plugbus"],
    ["has a bad digit", (text) => text.replace('"value": "4', '"value": "g'), "record 0 needs"],
    ["has a bad value", (text) => text.replace('"value": "47', '"value": "'), "is damaged"],
  ])("that %s is refused by name", (_, damage, message) => {
    const store = memoryStore();
    const pnpbios = { nodes: SERIAL, nvram: "pc.nvram" };
    biosOf(pnpbios, store).set(0, COM2, NEXT_BOOT);
    const boot = () => biosOf(pnpbios, memoryStore(damage(store.text)));
    expect(boot).toThrow(new RegExp(`^pc\\.nvram: .*${message}`));
  });
});
