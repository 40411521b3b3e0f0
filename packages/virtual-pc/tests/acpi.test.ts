import { readDescription } from "@plugbus/machine-description";
import {
  formatResource,
  parseHexBytes,
  readAcpiResources,
  writeAcpiResources,
} from "@plugbus/pnp-format";
import { describe, expect, it } from "vitest";
import { createVirtualPc } from "../src/index.js";

const SERIAL = {
  id: "ACME0001",
  compatible: "PNP0501",
  path: "COM1",
  options: { io: { min: 0x2f8, max: 0x3f8, align: 8, size: 8 }, irq: [3, 4] },
};

function firmwareWith(device) {
  const description = readDescription(JSON.stringify({ version: 1, acpi: { devices: device } }));
  const pc = createVirtualPc(description);
  const evaluate = (name, ...args) => pc.host.acpi.evaluate("\\_SB.COM1", name, ...args);
  return {
    pc,
    evaluate,
    current: () => readAcpiResources(evaluate("_CRS")).resources.map(formatResource),
    moveTo: (start) =>
      evaluate("_SRS", writeAcpiResources(evaluate("_CRS"), [{ kind: "io", start, size: 8 }])),
  };
}

describe("ACPI firmware", () => {
  it("packs PnP ids into integers and leaves ACPI ids as text", () => {
    const { evaluate } = firmwareWith(SERIAL);
    expect([evaluate("_HID"), evaluate("_CID")]).toEqual(["ACME0001", [0x0105d041]]);
  });

  it("switches a device on with _SRS and off with _DIS", () => {
    const { pc, evaluate, current, moveTo } = firmwareWith(SERIAL);
    const state = () => [evaluate("_STA"), current()[0], pc.host.ports.read8(0x2fd)];
    expect(state()).toEqual([0x0d, "io disabled", 0xff]);
    moveTo(0x2f8);
    expect(state()).toEqual([0x0f, "io 0x2f8-0x2ff", 0x60]);
    evaluate("_DIS");
    expect(state()).toEqual([0x0d, "io disabled", 0xff]);
  });

  it("refuses a template of another shape", () => {
    expect(() => firmwareWith(SERIAL).evaluate("_SRS", parseHexBytes("2210007900"))).toThrow(
      "\\_SB.COM1._SRS takes a template with the descriptors of _CRS",
    );
  });

  it("lacks the methods that are left out, and fails those that are to fail", () => {
    const { pc, evaluate } = firmwareWith({ ...SERIAL, methods: "_STA", fails: "_PRS" });
    expect(pc.host.acpi.has("\\_SB.COM1", "_DIS")).toBe(false);
    expect(() => evaluate("_DIS")).toThrow("there is no object");
    expect(() => evaluate("_PRS")).toThrow("_PRS failed");
  });

  it("forgets a setting at power-on, and finds it again in a saved state", () => {
    const { pc, current, moveTo } = firmwareWith(SERIAL);
    moveTo(0x3e8);
    const saved = JSON.parse(JSON.stringify(pc.save()));
    pc.powerCycle();
    expect(current()[0]).toBe("io disabled");
    pc.restore(saved);
    expect(current()[0]).toBe("io 0x3e8-0x3ef");
  });
});
