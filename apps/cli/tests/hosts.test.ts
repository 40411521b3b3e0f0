// Runs on QEMU and over the serial bridge are in checks/qemu.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readDescription } from "@plugbus/machine-description";
import { readTags } from "@plugbus/pnp-format";
import { corpusBytes, corpusFiles } from "@plugbus/test-corpus";
import { createVirtualPc } from "@plugbus/virtual-pc";
import { expect, test } from "vitest";
import { readPnpCards } from "../src/hosts/scan.js";
import { plugbus, scratchFolder } from "./run-plugbus.js";

const EMPTY_PORTS = Buffer.alloc(0x10000, 0xff);

test("a boot is recorded and replayed, and another machine's departs from it", () => {
  const cwd = scratchFolder();
  const recorded = plugbus(["boot", "486", "--record", "run.jsonl"], { cwd });
  expect(recorded).toEqual(plugbus(["boot", "486"]));
  expect(plugbus(["boot", "486", "--host", "replay:run.jsonl"], { cwd })).toEqual(recorded);

  const other = ["boot", "486", "--host", "replay:run.jsonl", "--cmdline", "ne2000.base=0x320"];
  expect(plugbus(other, { cwd })).toEqual({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(
      /^plugbus: run.jsonl:\d+: the replay departs .*0x03[01].*0x03[23]/,
    ),
  });
});

test("pnpdump replays with no machine", () => {
  const cwd = scratchFolder();
  const recorded = plugbus(["pnpdump", "--machine", "starter", "--record", "run.jsonl"], { cwd });
  expect(recorded.stdout).toContain("(CONFIGURE CTL00e4");
  expect(plugbus(["pnpdump", "--host", "replay:run.jsonl"], { cwd })).toEqual(recorded);
});

test("on a file that stands in for the port device, bytes move, words are refused and drivers poll", () => {
  const cwd = scratchFolder({
    ports: EMPTY_PORTS,
    "pc.yaml": "{ version: 1, board: 486, drivers: [parport] }",
  });
  const command = "outb 0x220 0x5a; inb 0x220; inw 0x220; dmesg";
  expect(plugbus(["shell", "pc.yaml", "--host", "ports:ports", "-c", command], { cwd })).toEqual({
    status: 1,
    stdout: expect.stringMatching(/^0x5a\n.*carries no interrupts \(IRQ 7\).*0x378, polled/s),
    stderr: expect.stringMatching(/EOPNOTSUPP.*cannot do a 16-bit access to port 0x220/),
  });
  expect(readFileSync(join(cwd, "ports"))[0x220]).toBe(0x5a);

  const dump = plugbus(["rom", "dump", "--host", "ports:ports"], { cwd });
  expect(dump).toEqual({ status: 1, stdout: "", stderr: "No ISA PnP card answers.\n" });
  expect(readdirSync(cwd).sort()).toEqual(["pc.yaml", "ports"]);
});

test.each(corpusFiles("roms", ".bin"))("a scan gives what %s serves", (name) => {
  const description = readDescription("{ version: 1, isapnp: [rom: card.bin] }", {
    readFile: () => corpusBytes("roms", name),
  });
  const [{ rom }] = description.isapnp;
  const [image, ...others] = readPnpCards({ ...createVirtualPc(description).host, reserved: [] });
  const { closed, end } = readTags(rom, 9);
  expect(others).toEqual([]);
  expect(image.subarray(0, rom.length)).toEqual(closed ? rom.subarray(0, end) : rom);
});

test.each([
  [["rom", "dump"], "say which PC to read with --host"],
  [["boot", "--host", "serial"], "Expected qemu, serial:DEVICE"],
  [["boot", "--host", "ports:ports"], "name a description"],
  [["boot", "with-host.yaml"], "host"],
  [["pnpdump", "--host", "ports:ports", "--machine", "486"], "cannot be used with"],
  [["init", "notes.txt", "--host", "ports:ports"], "it already exists"],
  [["init", "--host", "serial:notes.txt"], "it is not a serial device"],
  [["boot", "starter", "--record", "notes.txt"], "is not a record"],
  [["bridge", "-o", "bridge.img", "--baud", "100"], "the baud rate must be one of"],
])("%j touches nothing", (args, message) => {
  const files = {
    ports: EMPTY_PORTS,
    "notes.txt": "keep",
    "with-host.yaml": "version: 1\nhost: ports:ports",
  };
  const cwd = scratchFolder(files);
  expect(plugbus(args, { cwd })).toEqual({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
  for (const [name, contents] of Object.entries(files)) {
    expect(readFileSync(join(cwd, name)).equals(Buffer.from(contents))).toBe(true);
  }
  expect(existsSync(join(cwd, "machine.yaml"))).toBe(false);
});
