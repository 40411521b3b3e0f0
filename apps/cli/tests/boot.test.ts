import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { corpusPath, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, test } from "vitest";
import { mainScript, plugbus, scratchFolder } from "./run-plugbus.js";

const devicesOf = ({ stdout }) => JSON.parse(stdout).devices;
const withCard = (name) =>
  `version: 1\nisapnp:\n  - card: { id: TST0001, name: "${name}", devices: [{ id: TST0002, resources: [irq: 5] }] }\n`;

test("with no argument, an example boots in which every bus binds a driver", () => {
  const result = plugbus(["boot", "--json"]);
  const bound = devicesOf(result)
    .filter(({ driver }) => driver !== null)
    .map(({ bus, name }) => `${bus} ${name}`);
  expect(bound).toEqual(
    expect.arrayContaining(["isa ne2000.0", "pnp 00:01", "pnp 01:01.00", "eisa 00:03"]),
  );
  expect(result).toMatchObject({ status: 0, stderr: "" });
});

test.each(["486", "eisa-server", "pc104", "starter"])("the example %s boots and plans", (name) => {
  expect(plugbus(["boot", name])).toMatchObject({
    status: 0,
    stderr: "",
    stdout: expect.stringMatching(/ttyS0[^]*DRIVER/),
  });
  expect(plugbus(["plan", name]).status).toBe(0);
});

test("the floppy controller can be switched on through sysfs", () => {
  const input =
    "cd /sys/bus/pnp/devices/00:03\ncat name resources\ngrep Dependent options\necho auto > resources\ncat resources";
  expect(plugbus(["shell", "486"], { input }).stdout.split("\n")).toEqual([
    "PC standard floppy disk controller",
    "state = disabled",
    "Dependent: 00 - Priority acceptable",
    "Dependent: 01 - Priority acceptable",
    ...["state = active", "io 0x3f0-0x3f5", "io 0x3f7-0x3f7", "irq 6", "dma 2", ""],
  ]);
});

test.each([
  ["LF", Buffer.from("cat /nope\necho on\n")],
  ["CRLF and a byte-order mark", Buffer.from("\ufeffcat /nope\r\necho on\r\n")],
  ["UTF-16", Buffer.from("\ufeffcat /nope\r\necho on\r\n", "utf16le")],
])("a script with %s goes on after a failure and exits 1", (_, input) => {
  expect(plugbus(["shell", "pc104"], { input })).toEqual({
    status: 1,
    stdout: "on\n",
    stderr: "cat: ENOENT: /nope: no such file or directory\n",
  });
});

test.each([
  [
    ["boot", "pc.yaml"],
    /^plugbus: pc\.yaml:3:9: reserved\.irq\[0\]: expected a number from 0 to 15, found "99"\n$/,
  ],
  [["boot", "gone.yaml"], /^plugbus: gone\.yaml: cannot read: no such file or folder\n$/],
  [["boot", "."], /it is a folder/],
  [["boot", "big.yaml"], /larger than the limit/],
  [["boot", "586"], /not one of the examples \(486, /],
  [["boot", "486", "--cmdline", "pnp.allocator=best"], /pnp\.allocator.*solver or first-fit/],
  [["boot", "--jsno"], /Did you mean --json/],
  [["reboot"], /unknown command/],
])("%j is refused with status 2", (args, message) => {
  const cwd = scratchFolder({
    "pc.yaml": "version: 1\nreserved:\n  irq: [99]\n",
    "big.yaml": "#".repeat(2_000_000),
  });
  expect(plugbus(args, { cwd })).toEqual({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});

test("a card's control characters are escaped, and its accents survive", () => {
  const cwd = scratchFolder({ "pc.yaml": Buffer.from(withCard("Café \\e[2J"), "latin1") });
  const read = (...flags) =>
    plugbus(["shell", "pc.yaml", "-c", "cat /sys/devices/pnp0/00:01/name", ...flags], { cwd });
  expect(read().stdout).toBe("Café \\x1b[2J\n");
  expect(plugbus(["boot", "pc.yaml"], { cwd }).stdout).toContain("card 'Café \\x1b[2J'");
});

test("--encoding overrides the guess", () => {
  const cwd = scratchFolder({ "pc.yaml": Buffer.from("version: 1\nname: Café\n", "latin1") });
  expect(plugbus(["boot", "pc.yaml", "--encoding", "cp437"], { cwd }).stdout).toMatch(/^CafΘ\n/);
});

describe("--driver", () => {
  const run = (source) => {
    const cwd = scratchFolder({ "pc.yaml": withCard("Mine"), "mine.js": source });
    return plugbus(["boot", "pc.yaml", "--json", "--driver", "./mine.js"], { cwd });
  };
  const driver = (probe) =>
    `export default ({ pnpDriver }) => pnpDriver({ name: "mine", ids: [{ id: "TST0002" }], probe: ${probe} });`;

  test("a probe that awaits its own unbind is refused at once, with no stall", () => {
    const probe = `async (bound) => {
      await null;
      try { await bound.device.unbind(); } catch (error) { console.error(error.code, error.message); }
    }`;
    const { stderr } = run(driver(probe));
    expect(stderr).toContain("EDEADLK");
    expect(stderr).not.toContain("stalled");
  });

  test("the default export is handed the API", () => {
    expect(devicesOf(run(driver("() => {}")))).toEqual([
      {
        bus: "pnp",
        name: "00:01.00",
        ids: ["TST0002"],
        driver: "mine",
        resources: [{ kind: "irq", start: 5, size: 1 }],
      },
    ]);
  });

  test("a slip in a probe is shown at its line, and the boot goes on", () => {
    const result = run(driver("() => {\n nothing(); }"));
    expect(result.stderr).toMatch(/mine\.js:2: ReferenceError: nothing .* probe of 00:01\.00/);
    expect(devicesOf(result)).toMatchObject([{ driver: null }]);
  });

  test.each([
    ["\n\nexport default (;", /mine\.js:3: SyntaxError/],
    ["\nexport default () => nothing;", /mine\.js:2: ReferenceError/],
    ["export const driver = 1;", /expected a default export/],
    [driver("() => new Promise(() => {})"), /00:01\.00.*probe|probe.*00:01\.00/],
  ])("%j is reported without a stack trace", (source, message) => {
    const { status, stderr } = run(source);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});

test("init writes a description that boots, and keeps a file that is there", () => {
  const cwd = scratchFolder();
  expect(plugbus(["init"], { cwd }).status).toBe(0);
  expect(plugbus(["boot", "machine.yaml"], { cwd }).status).toBe(0);
  expect(plugbus(["init"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("already exists"),
  });
  expect(readFileSync(join(cwd, "plugbus.schema.json"), "utf8")).toBe(plugbus(["schema"]).stdout);
});

test("a closed pipe and Ctrl-C end quietly", async () => {
  for (const interrupt of [(child) => child.stdout.destroy(), (child) => child.kill("SIGINT")]) {
    const child = spawn(process.execPath, [mainScript, "shell", "486"]);
    let stderr = "";
    child.stderr.on("data", (chunk) => (stderr += chunk));
    child.stdin.on("error", () => undefined).write("echo ready\n");
    await once(child.stdout, "data");
    interrupt(child);
    child.stdin.end("dmesg\n".repeat(200));
    const [status, signal] = await once(child, "close");
    expect([signal ?? status, stderr]).toEqual([expect.toBeOneOf([0, "SIGINT"]), ""]);
  }
});

describe.skipIf(!hasCorpus)("real images", () => {
  const boot = (...roms) =>
    plugbus(["boot", "-", "--json"], {
      input: JSON.stringify({
        version: 1,
        isapnp: roms.map((rom) => ({ rom: corpusPath("roms", rom) })),
      }),
    });

  test("an AWE64 and an RTL8019AS get their drivers", () => {
    const result = boot("creative-ct4520.bin", "realtek-rtl8019as.bin");
    expect(devicesOf(result).map(({ driver }) => driver)).toEqual(
      expect.arrayContaining(["sb16", "gameport", "ne2000"]),
    );
    expect(result.status).toBe(0);
  });

  test("a damaged image is named, and hides no other", () => {
    const result = boot("creative-ct3990-bitrot.bin", "realtek-rtl8019as.bin");
    expect(result).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/ct3990-bitrot\.bin .*checksum/),
    });
    expect(devicesOf(result).map(({ driver }) => driver)).toEqual(["ne2000"]);
  });
});
