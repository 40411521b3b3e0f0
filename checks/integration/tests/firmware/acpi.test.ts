import { pnpAcpi } from "@plugbus/acpi-protocol";
import { formatOptions } from "@plugbus/pnp-core";
import { parseHexBytes, readAcpiOptions } from "@plugbus/pnp-format";
import { corpusTable, corpusText, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, it } from "vitest";
import { boot, COM1, hasUartAt, SERIAL } from "./rig.js";

const bootDevices = (devices, options) => boot({ acpi: { devices } }, options);

describe("ACPI devices", () => {
  it("are numbered from 0, leaving out the absent and those with no PnP id", async () => {
    const { kernel, devices, lines } = await bootDevices([
      { id: "PNP0400", present: false },
      { id: "ACPI0003" },
      { id: "ACME0001", compatible: ["PNP0c02", "PNP0c01"], name: "Glue", path: "GLUE" },
      SERIAL,
    ]);
    expect(devices()).toEqual(["00:00", "00:01"]);
    expect([lines("00:00", "id"), lines("00:00", "name")]).toEqual([
      ["PNP0c02", "PNP0c01"],
      ["Glue"],
    ]);
    expect(kernel.get(pnpAcpi).deviceAt("\\_SB.GLUE").name).toBe("00:00");
  });

  it("move their chip through _SRS and _DIS", async () => {
    const { pc, control } = await bootDevices({ ...SERIAL, current: COM1 });
    const answers = () => [hasUartAt(pc, 0x3f8), hasUartAt(pc, 0x2f8)];
    expect(answers()).toEqual([true, false]);
    control("00:00", "manual 1 dynamic");
    expect(answers()).toEqual([false, true]);
    control("00:00", "disable");
    expect(answers()).toEqual([false, false]);
  });

  it.each([
    [["_STA", "_SRS", "_DIS"], { configurable: true, write: true, disable: true }],
    [["_STA", "_SRS"], { configurable: true, write: true, disable: false }],
    [["_SRS", "_DIS"], { configurable: true, write: false, disable: true }],
    [["_STA"], { configurable: false, write: false, disable: false }],
  ])("with %j can do %j", async (methods, capabilities) => {
    const { kernel, lines } = await bootDevices({ ...SERIAL, current: COM1, methods });
    const [device] = kernel.get(pnpAcpi).protocol.devices;
    expect(device.capabilities).toMatchObject({ ...capabilities, writeNextBoot: false });
    expect(lines("00:00", "options").length > 0).toBe(capabilities.configurable);
  });

  it("are read-only if a descriptor holds two IRQs", async () => {
    const { control, lines } = await bootDevices({ ...SERIAL, crs: "22 1800 7900" });
    expect(lines("00:00")).toEqual(["state = active", "irq 3", "irq 4"]);
    expect(control("00:00", "manual 0 dynamic")).toBe("EINVAL");
  });

  it("show windows and bus numbers, and do not hold them", async () => {
    const crs =
      "880d00 020c00 0000 0000 ff00 0000 0001 880d00 010c03 0000 0000 f70c 0000 f80c 7900";
    const { control, lines } = await bootDevices([{ id: "PNP0a03", crs }, SERIAL]);
    expect(lines("00:00").slice(1)).toEqual(["bus 0x0-0xff window", "io 0x0-0xcf7 window"]);
    expect(control("00:01", "auto")).toBe("ok");
  });

  it("share an IRQ only if both say so", async () => {
    const link = (shareIrq) => ({ id: "PNP0c0f", options: { irq: 11 }, shareIrq });
    const shared = await bootDevices([link(true), link(true)]);
    const exclusive = await bootDevices([link(true), link(false)]);
    const activate = ({ control }) => [control("00:00", "auto"), control("00:01", "auto")].sort();
    expect([activate(shared), activate(exclusive)]).toEqual([
      ["ok", "ok"],
      ["EBUSY", "ok"],
    ]);
  });
});

describe("ACPI firmware that fails", () => {
  it.each(["_HID", "_STA"])("in %s costs only that device", async (fails) => {
    const { devices, lines, log } = await bootDevices([
      { ...SERIAL, path: "BAD", fails },
      { id: "PNP0c02" },
    ]);
    expect([devices(), lines("00:00", "id")]).toEqual([["00:00"], ["PNP0c02"]]);
    expect(log()).toContain(`pnp: PnP ACPI: \\_SB.BAD is left out: \\_SB.BAD.${fails} failed`);
  });

  it("in _PRS costs only the options", async () => {
    const { lines } = await bootDevices({ ...SERIAL, current: COM1, fails: "_PRS" });
    expect([lines("00:00", "options"), lines("00:00").length]).toEqual([[], 3]);
  });

  it("in _SRS gives EIO, and the device stays inactive", async () => {
    const { control, lines } = await bootDevices({ ...SERIAL, fails: "_SRS" });
    expect([control("00:00", "auto"), lines("00:00")[0]]).toEqual(["EIO", "state = disabled"]);
  });

  it("to offer a descriptor for a value gives EIO", async () => {
    const { control, log } = await bootDevices({ ...SERIAL, crs: "22 0000 7900", enabled: false });
    expect(control("00:00", "auto")).toBe("EIO");
    expect(log().at(-1)).toContain("_CRS has too few io descriptors");
  });
});

describe("a board with both kinds of firmware", () => {
  it.each([
    ["", "pnpacpi"],
    ["acpi=off", "pnpbios"],
    ["pnpacpi=off", "pnpbios"],
  ])("with the parameters '%s' is run by %s", async (cmdline, protocol) => {
    const { kernel, devices, control, pc } = await boot(
      { acpi: { devices: SERIAL }, pnpbios: { nodes: SERIAL } },
      { cmdline },
    );
    expect(devices()).toEqual(["00:00"]);
    expect(kernel.findBus("pnp").findDevice("00:00").data.protocol).toBe(protocol);
    expect([control("00:00", "auto"), hasUartAt(pc, 0x3f8)]).toEqual(["ok", true]);
  });
});

describe.skipIf(!hasCorpus)("the _PRS templates of real machines", () => {
  const rows = corpusTable("acpi", "index.tsv").filter(({ object }) => object.startsWith("_PRS"));

  it.each(rows)("$name is set and read back", async ({ name, hid }) => {
    const prs = corpusText("acpi", `${name}.hex`);
    const { fs, control, lines } = await bootDevices({ id: hid, prs });
    expect(fs.readText("/sys/bus/pnp/devices/00:00/options")).toBe(
      formatOptions(readAcpiOptions(parseHexBytes(prs)).options),
    );
    // The keyboard's ports are the board's own, so nothing can be given them.
    expect(control("00:00", "auto")).toBe(hid === "PNP0303" ? "EBUSY" : "ok");
    const held = () =>
      lines("00:00")
        .filter((line) => !line.endsWith(" disabled"))
        .sort();
    const chosen = held();
    control("00:00", "get");
    expect(held()).toEqual(chosen);
  });
});
