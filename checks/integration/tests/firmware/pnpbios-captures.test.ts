import { pnpDriver } from "@plugbus/pnp-core";
import { formatResource, parseHexBytes, readBiosNode } from "@plugbus/pnp-format";
import { corpusFiles, corpusTable, corpusText, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, it } from "vitest";
import { boot, sectionsOf } from "./rig.js";

const isapnp = [{ rom: "realtek-rtl8019as.bin" }];

/** Where the BIOS lies in its ROM is no part of the behaviour. */
const biosLog = (lines) =>
  lines
    .filter((line) => /^(?:PnPBIOS|pnp: PnP ACPI)/.test(line))
    .map((line) => line.replace(/(?<=structure at ).*|(?<=entry 0xf0000:)\w+/, ""));

function meaningOfSet(handle, control, bytes) {
  const { resources, options, ids } = readBiosNode(bytes);
  return { handle, control, resources: resources.map(formatResource), options, ids };
}

describe.skipIf(!hasCorpus)("what Linux showed of a PnP BIOS", () => {
  async function bootModel() {
    const capture = corpusText("linux", "pnpbios-model.txt");
    const nodes = [...capture.matchAll(/^# node (\w+)/gm)].map(([, hex]) => ({ hex }));
    const system = pnpDriver({ name: "system", ids: [{ id: "PNP0c02" }], doNotChange: true });
    const rig = await boot(
      { pnpbios: { nodes, functions: [0, 1, 2] }, isapnp },
      { cmdline: "pnp.allocator=first-fit", drivers: [system] },
    );
    const sections = sectionsOf(capture);
    const callLines = sections.find(({ title }) => title.startsWith("BIOS calls")).lines;
    return { ...rig, sections, callLines };
  }

  it("is found with the same calls, log and files", async () => {
    const { fs, log, calls, sections, callLines } = await bootModel();
    expect(biosLog(log())).toEqual(biosLog(sections[0].lines));
    const words = ([number, handle, , control]) =>
      number === 1 ? `function 1 handle ${handle[0]} control ${control}` : `function ${number}`;
    expect(calls.map(words)).toEqual(callLines.slice(0, 7).map((line) => line.split(" (")[0]));

    const files = sections.filter(({ title }) => title.startsWith("/sys/"));
    expect(files.length).toBeGreaterThan(25);
    for (const { title, lines } of files) {
      const [path, , target] = title.split(" ");
      if (target?.startsWith("/")) expect(fs.realpath(path)).toBe(target);
      else if (target) expect(fs.readlink(path)).toBe(target);
      else expect(fs.readText(path).split("\n").slice(0, -1), path).toEqual(lines);
    }
  });

  it("takes the same commands, and is set to the same values", async () => {
    const { control, lines: read, calls, sections, callLines } = await bootModel();
    const writes = sections.filter(({ title }) => title.startsWith("write "));
    expect(writes.length).toBeGreaterThan(15);
    for (const { title, lines } of writes) {
      const [, command, device, outcome] = /"(.*)" > .*\/(.*)\/resources: (\w+)/.exec(title);
      // Linux's auto is clear and fill; ours activates as well.
      const commands =
        command === "auto" && read(device)[0].endsWith("disabled") ? ["clear", "fill"] : [command];
      expect(commands.map((each) => control(device, each)).at(-1), title).toBe(outcome);
      expect(read(device), title).toEqual(lines.filter((line) => !line.startsWith("dmesg: ")));
    }

    const linuxSets = callLines
      .map((line) => /^function 2 handle (\d+) control (\d) node (\w+)/.exec(line))
      .filter(Boolean)
      .map(([, handle, which, hex]) => meaningOfSet(+handle, +which, parseHexBytes(hex)));
    const ourSets = calls
      .filter(([number]) => number === 2)
      .map(([, handle, bytes, which]) => meaningOfSet(handle, which, bytes));
    expect(ourSets).toEqual(linuxSets);
  });

  it("gives up its protocol number if it refuses to count nodes, as SeaBIOS does", async () => {
    const [, dmesg, devices] = sectionsOf(corpusText("linux", "pnpbios-seabios.txt"));
    const { log, fs } = await boot({ pnpbios: { functions: [] }, isapnp });
    expect(biosLog(log())).toEqual(biosLog(dmesg.lines));
    expect(fs.realpath("/sys/bus/pnp/devices/00:01.00")).toBe(devices.lines[0].split(" ")[0]);
    expect(fs.exists("/proc/bus/pnp")).toBe(false);
  });

  it("is turned off by ACPI", async () => {
    const [dmesg, found] = sectionsOf(corpusText("linux", "pnpbios-seabios.txt")).slice(5);
    const expected = found.lines.map((line) => line.split(" "));
    const devices = expected.slice(0, -1).map(([, id]) => ({ id }));
    const rig = await boot({ acpi: { devices }, pnpbios: { nodes: { id: "PNP0c02" } }, isapnp });
    expect(biosLog(rig.log())).toEqual(biosLog(dmesg.lines));
    const described = (name) => [
      rig.fs.realpath(`/sys/bus/pnp/devices/${name}`),
      ...rig.lines(name, "id"),
    ];
    expect(rig.devices().map(described)).toEqual(expected);
  });
});

describe.skipIf(!hasCorpus)("the nodes of real boards", () => {
  it.each(corpusFiles("pnpbios", ".nodes.tsv"))("%s boots with all of them", async (file) => {
    const rows = corpusTable("pnpbios", file);
    const nodes = rows.map((row) => ({ hex: row.node_hex }));
    const { fs, devices, lines, log } = await boot({ pnpbios: { nodes } });
    const handles = rows.map((_, handle) => handle.toString(16).padStart(2, "0"));
    expect(devices()).toEqual(handles.map((handle) => `00:${handle}`));
    expect(log().filter((line) => line.startsWith("PnPBIOS: node"))).toEqual([]);

    const listed = fs.readText("/proc/bus/pnp/devices").split("\n");
    for (const [at, { id, type, flags, node_hex }] of rows.entries()) {
      const device = `00:${handles[at]}`;
      const bytes = parseHexBytes(node_hex);
      expect(lines(device, "id")[0].toUpperCase()).toBe(id);
      expect(listed[at].split("\t").toSpliced(1, 1)).toEqual([handles[at], type, flags]);
      expect(fs.readBytes(`/proc/bus/pnp/${handles[at]}`)).toEqual(bytes.slice(12));
      const { resources } = readBiosNode(bytes);
      const holds = resources.some(({ size }) => size > 0);
      expect(lines(device)).toEqual(
        holds ? ["state = active", ...resources.map(formatResource)] : ["state = disabled"],
      );
    }
  });
});
