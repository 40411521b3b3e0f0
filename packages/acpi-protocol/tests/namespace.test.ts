import { Kernel } from "@plugbus/driver-core";
import { installPcResources } from "@plugbus/pc-resources";
import { hexBytes, parseHexBytes } from "@plugbus/pnp-format";
import { describe, expect, it } from "vitest";
import { acpiProtocol, pnpAcpi } from "../src/index.js";

const IRQ_5 = parseHexBytes("22 2000 7900");

/** Boots on a namespace that is given as each device's objects and their values. */
async function boot(devices, commandLine = "") {
  const evaluated = [];
  const namespace = {
    devices: () => Object.keys(devices),
    has: (path, name) => name in devices[path],
    evaluate(path, name, ...args) {
      evaluated.push([name, ...args.map((bytes) => hexBytes(bytes, ""))].join(" "));
      return devices[path][name];
    },
  };
  const kernel = new Kernel({ commandLine });
  installPcResources(kernel, {});
  await kernel.boot([acpiProtocol(namespace)]);
  const log = kernel.log.entries().map(({ text }) => text);
  return { kernel, evaluated, log, found: kernel.find(pnpAcpi)?.protocol.devices };
}

describe("a namespace", () => {
  it("gives ids as text, as integers and in packages", async () => {
    const { found } = await boot({
      A: { _HID: "PNP0C02", _CID: 0x010cd041, _CRS: IRQ_5 },
      B: { _HID: "pnp0501", _CID: ["ACPI0003", 0x0005d041, "PNP0500"], _CRS: IRQ_5 },
    });
    expect(found.map(({ ids }) => ids)).toEqual([["PNP0c02", "PNP0c01"], ["PNP0500"]]);
  });

  it("has devices that are not for the PnP layer", async () => {
    const { found } = await boot({ A: { _HID: "PNP0C0C" }, B: { _ADR: 0, _CRS: IRQ_5 } });
    expect(found).toEqual([]);
  });

  it("is asked for _CRS only if a device is enabled, and for _PRS only if it has _SRS", async () => {
    const { evaluated } = await boot({
      A: { _HID: "PNP0501", _STA: 0x0d, _CRS: IRQ_5, _PRS: IRQ_5 },
    });
    expect(new Set(evaluated)).toEqual(new Set(["_HID", "_STA"]));
  });

  it("powers a device up after setting it, and down before disabling it", async () => {
    const methods = { _SRS: undefined, _DIS: undefined, _PS0: undefined, _PS3: undefined };
    const templates = { _CRS: parseHexBytes("23 0000 18 7900"), _PRS: IRQ_5 };
    const { found, evaluated } = await boot({
      A: { _HID: "PNP0501", _STA: 0x0d, ...templates, ...methods },
    });
    evaluated.length = 0;
    found[0].activate();
    found[0].disable();
    expect(evaluated).toEqual(["_CRS", "_SRS 232000187900", "_PS0", "_PS3", "_DIS"]);
  });

  it("is reported where it gives the wrong type or a damaged template", async () => {
    const { found, log } = await boot({
      A: { _HID: "PNP0501", _STA: "on", _CRS: IRQ_5 },
      B: { _HID: "PNP0501", _CRS: 7 },
      C: { _HID: "PNP0501", _CRS: IRQ_5.slice(0, -2) },
    });
    expect(found.map(({ resources }) => resources.length)).toEqual([0, 1]);
    expect(log.slice(1)).toEqual([
      "pnp: PnP ACPI: A is left out: A._STA did not give an integer",
      "pnp: PnP ACPI: B._CRS did not give a buffer",
      "pnp: PnP ACPI: C._CRS, byte 3: the data stops without an end tag",
      "pnp: PnP ACPI: found 2 devices",
    ]);
  });

  it("is not touched with acpi=off", async () => {
    const { found, evaluated } = await boot({ A: { _HID: "PNP0501", _CRS: IRQ_5 } }, "acpi=off");
    expect([found, evaluated]).toEqual([undefined, []]);
  });
});
