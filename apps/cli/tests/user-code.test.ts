import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { mainScript, plugbus, scratchFolder } from "./run-plugbus.js";

const panel = `version: 1
isa: [{ name: panel, chip: dio, io: 0x300, irq: 5 }]
cmdline: own.base=0x300 own.irq=5
drivers: []`;

const shell = (files, driver, commands, ...flags) =>
  plugbus(["shell", "pc.yaml", "--driver", driver, "-c", commands, ...flags], {
    cwd: scratchFolder({ "pc.yaml": panel, ...files }),
  });

describe("a card and a driver in TypeScript", () => {
  const files = {
    "package.json": '{ "type": "commonjs" }',
    "pc.yaml": panel.replace("dio", "counter"),
    "node_modules/greeting/index.js": 'exports.word = "count";',
    "card/index.ts": `import { type ChipModel, RegisterChip } from "@plugbus/virtual-chips";
      export enum Register { Count = 2 }
      class Counter extends RegisterChip<{ count: number }> {
        constructor(wiring, private step = 3) { super(wiring, () => ({ count: 0 })); }
        read8(_: number, offset: Register) { return offset === Register.Count ? this.state.count += this.step : 0; }
        write8() {}
      }
      export const counter: ChipModel = { name: "counter", ids: [], windows: [4], create: (wiring) => new Counter(wiring) };`,
    "marks.json": '{ "stop": "." }',
    "suffix.js": `import { EOL } from "node:os"; import marks from "./marks.json";
      export const end = await Promise.resolve(marks.stop + EOL);`,
    "own.ts": `import { isaDriverWithIrq } from "@plugbus/isa-bus";
      import type { DriverApi } from "@plugbus/machine";
      import { word } from "greeting";
      import { counter, Register } from "./card";
      import { end } from "./suffix.js";
      export const chips = [counter];
      export default ({ registerMisc }: DriverApi) => isaDriverWithIrq({ name: "own", extent: 4, probe(device, { base }) {
        { using early = device.requestPorts(base, 4); }
        const ports = device.requestPorts(base, 4);
        registerMisc(device, { name: "count", open: () => ({ read: () => word + ports.read8(Register.Count) + end }) });
      } });`,
  };

  test("run, with their imports", () => {
    expect(shell(files, "own.ts", "cat /dev/count; cat /dev/count")).toEqual({
      status: 0,
      stdout: "count3.\ncount6.\n",
      stderr: "",
    });
  });

  test("give a plan the size of the card's ports", () => {
    const cwd = scratchFolder(files);
    const { stdout } = plugbus(["plan", "pc.yaml", "--json", "--driver", "own.ts"], { cwd });
    expect(JSON.parse(stdout).devices[0].resources[0]).toEqual({
      kind: "io",
      start: 0x300,
      size: 4,
    });
  });
});

describe("mistakes", () => {
  const slips = `interface Padding {
      line: 2;
    }
    export default ({ isaDriverWithIrq, registerMisc, WorkQueue }) => [{ name: "early", init: () => slip4() }, isaDriverWithIrq({
      name: "own", extent: 8,
      suspend: () => slip6(),
      remove: () => slip7(),
      probe(device) {
        const ports = device.requestPorts(0x300, 8);
        const work = new WorkQueue(device);
        device.requestIrq(5, () => { ports.write8(5, 1); work.queue(async () => slip11());
          slip12(); });
        ports.write8(4, 1);
        device.clock.schedule(10, () => slip14());
        device.onRelease(() => slip15());
        device.addAttributes({ state: { show: () => slip16() } });
        const node = (name, open) => registerMisc(device, { name, open });
        node("a", () => ({ async read() { await null; slip18(); } }));
        node("b", () => ({ read: () => 0xd1 }));
        node("c", () => {});
      },
    })];`;
  const commands = `cat /dev/a; cat /dev/b; cat /dev/c; cat /sys/bus/isa/devices/own.0/state
    act panel inputs 0 1; sleep 1; suspend; rmmod own`;

  function expectEachLine(stderr, file) {
    for (const line of [4, 6, 7, 11, 12, 14, 15, 16, 18]) {
      const place = `${file}:${line}\\b`;
      expect(stderr).toMatch(new RegExp(`${place}.*slip${line} |slip${line} .*${place}`));
    }
  }

  test("in any callback name their line, and wrong results say what was expected", () => {
    const { status, stderr } = shell({ "slips.ts": slips }, "slips.ts", commands);
    expectEachLine(stderr, "slips.ts");
    expect(stderr).toContain("read must return bytes or a string");
    expect(stderr).toContain("open must return the file's operations");
    expect([status, stderr]).toEqual([1, expect.not.stringMatching(/^\s+at /m)]);
  });

  test("are traced through the source map of a file that is already compiled", () => {
    const stdin = { contents: slips, sourcefile: "original.ts", loader: "ts" };
    const [built] = buildSync({
      stdin,
      minify: true,
      sourcemap: "inline",
      write: false,
    }).outputFiles;
    expectEachLine(shell({ "built.mjs": built.text }, "built.mjs", commands).stderr, "original.ts");
  });

  test.each([
    [{ "a.ts": "\n\nconst a: = 1;" }, /^plugbus: a\.ts:3: SyntaxError: Type expected/],
    [{ "a.ts": "type A = {\n};\nlet a;\nlet a;" }, /a\.ts:4: SyntaxError/],
    [{ "a.js": 'import "./b.js";', "b.js": "\nexport default (;" }, /b\.js:2: SyntaxError/],
    [{ "a.js": '\nimport "@plugbus/isabus";' }, /a\.js:2: .*did you mean "@plugbus\/isa-bus"/],
    [{ "a.js": '\nimport { no } from "@plugbus/isa-bus";' }, /a\.js:2: .*export named 'no'/],
    [
      {
        "a.js":
          'export const chips = [{ name: "dio", ids: [], windows: [],\n create: () => slip() }];',
      },
      /a\.js:2: .*slip is not defined/,
    ],
  ])("that stop %j from loading name their line", (files, message) => {
    expect(shell(files, Object.keys(files)[0], "echo")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });

  test("of which the hardware knows earn a hint, unless hints are off", () => {
    const deaf = `export default (api) => api.isaDriverWithIrq({ name: "own", extent: 8, probe(device) {
      device.requestIrq(5, () => {});
      device.requestPorts(0x300, 8).write8(4, 1);
    } });`;
    const press = (...flags) => shell({ "a.js": deaf }, "a.js", "act panel inputs 0 1", ...flags);
    expect(press()).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^plugbus: hint: panel: .*never acknowledged.*\n$/),
    });
    expect(press("--no-hints").stderr).toBe("");
  });
});

test("init --driver writes files whose tests pass, and can fail", () => {
  const cwd = scratchFolder();
  expect(plugbus(["init", "--driver"], { cwd }).status).toBe(0);
  expect(plugbus(["test"], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("pass 3"),
  });
  writeFileSync(join(cwd, "driver.test.ts"), "edited");
  expect(plugbus(["init", "--driver"], { cwd }).status).toBe(2);
  expect(readFileSync(join(cwd, "driver.test.ts"), "utf8")).toBe("edited");
  writeFileSync(join(cwd, "failing.js"), "throw 1");
  expect(plugbus(["test", "failing.js"], { cwd }).status).toBe(1);
});

test("--watch runs again at each save, through an endless loop and a missing file", async () => {
  const driver = 'import { name } from "./name.js"; export default { name, init() {} };';
  const cwd = scratchFolder({ "pc.yaml": panel, "a.js": driver });
  const args = [mainScript, "shell", "pc.yaml", "--driver", "a.js", "--watch"];
  const child = spawn(process.execPath, args, { cwd });
  onTestFinished(() => void child.kill());
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  child.stdin.end("lsmod\n");
  const printed = (pattern) => vi.waitFor(() => expect(output).toMatch(pattern), 60_000);
  const save = (name, text) => {
    writeFileSync(join(cwd, "saving"), text);
    renameSync(join(cwd, "saving"), join(cwd, name));
  };

  await printed("there is no such file");
  save("name.js", 'console.log("looping"); for (;;);\nexport const name = "";');
  await printed("looping");
  save("name.js", 'export const name = "mended";');
  await printed("mended");
  save("pc.yaml", "version: 7");
  await printed(/pc\.yaml:1/);
  child.kill();
  await once(child, "close");
});

test("a lesson is started, checked and solved, and starting it again keeps the work", () => {
  const cwd = scratchFolder();
  const lab = (...args) => plugbus(["lab", ...args], { cwd });
  expect(lab("check")).toMatchObject({ status: 2, stderr: expect.stringContaining("lab start 1") });
  expect(lab("start", "ports").stdout).toContain("Edit 2-ports/driver.ts");
  expect(lab("check")).toMatchObject({ status: 1, stdout: expect.stringContaining("IDENTITY") });
  writeFileSync(join(cwd, "2-ports/driver.ts"), lab("solution", "2").stdout);
  lab("start", "2");
  expect(plugbus(["lab", "check"], { cwd: join(cwd, "2-ports") })).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Solved.*lab start 3/s),
  });
});

test("a shell that is stuck in a driver names the line", () => {
  const driver = `export default ({ definePlugin, registerMisc }) => definePlugin({ name: "stuck",
    probe: (d) => registerMisc(d, { name: "a", open: () => ({ read: () => new Promise(() => {}) }) }) });`;
  const cwd = scratchFolder({ "pc.yaml": "version: 1", "a.js": driver });
  const args = ["shell", "pc.yaml", "--driver", "a.js", "-c", "echo one\ncat /dev/a"];
  expect(plugbus(args, { cwd })).toMatchObject({
    status: 2,
    stdout: "one\n",
    stderr: expect.stringContaining("this line never finished: cat /dev/a\n"),
  });
});
