import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { openQemu } from "@plugbus/hosts";
import { bootMachine } from "@plugbus/machine";
import { readDescription } from "@plugbus/machine-description";
import { expect, test } from "vitest";
import { plugbus, scratchFolder, startPlugbus } from "./command.js";

const SOON = { timeout: 60_000 };
const which = (program) =>
  execFileSync("sh", ["-c", `command -v ${program}`], { encoding: "utf8" }).trim();

/** An environment in which this script is QEMU and all of the PATH, and the temporary folder is the test's own. */
function environmentWith(script) {
  const folder = scratchFolder();
  const [bin, temporary] = ["bin", "tmp"].map((name) => join(folder, name));
  for (const each of [bin, temporary]) mkdirSync(each);
  if (script) {
    const text = `#!/bin/sh\necho $$ "$@" > ${folder}/started\n${script}\n`;
    writeFileSync(join(bin, "qemu-system-i386"), text, { mode: 0o755 });
  }
  const started = () => readFileSync(join(folder, "started"), "utf8");
  const pid = () => parseInt(started());
  return {
    env: { PATH: bin, TMPDIR: temporary },
    started,
    pid,
    isClean: () => !existsSync(`/proc/${pid()}`) && readdirSync(temporary).length === 0,
  };
}

const realQemu = () => environmentWith(`exec ${which("qemu-system-i386")} "$@"`);

test("boot binds QEMU's devices, names what it lacks, and leaves nothing behind", async () => {
  const qemu = realQemu();
  const { status, stdout, stderr } = await plugbus(
    ["boot", "486", "--host", "qemu", "--json"],
    qemu,
  );
  expect(status, stderr).toBe(0);
  const drivers = JSON.parse(stdout).devices.map(({ driver }) => driver);
  expect(drivers).toEqual(expect.arrayContaining(["serial", "parport", "ne2000"]));
  for (const name of ["sound", "modem", "TCM5920"]) expect(stderr).toContain(`leaves out ${name}`);
  expect(qemu.started().match(/-(?:nic|netdev) \w+/g)).toEqual(["-nic none", "-netdev hubport"]);
  expect(qemu.isClean()).toBe(true);
});

test("a missing QEMU, and one that will not start, are named", async () => {
  const boot = (script) => plugbus(["boot", "starter", "--host", "qemu"], environmentWith(script));
  expect(await boot(undefined)).toEqual({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/^plugbus: qemu-system-i386 was not found; install .*\n$/),
  });
  expect(await boot("echo no such machine >&2; exit 1")).toEqual({
    status: 2,
    stdout: "",
    stderr: "plugbus: QEMU has ended with status 1: no such machine\n",
  });
});

async function shellInMidSession(qemu) {
  const run = startPlugbus(["shell", "starter", "--host", "qemu"], qemu);
  run.child.stdin.write("inb 0x3fd\n");
  await expect.poll(() => run.output.stdout, SOON).toBe("0x60\n");
  return run;
}

test("a QEMU that dies ends the command with an error", async () => {
  const qemu = realQemu();
  const { child, ended } = await shellInMidSession(qemu);
  process.kill(qemu.pid(), "SIGKILL");
  child.stdin.end("inb 0x3fd\n");
  const stderr = expect.stringContaining("plugbus: QEMU has ended with status 137");
  expect(await ended).toEqual({ status: 2, stdout: "0x60\n", stderr });
  expect(qemu.isClean()).toBe(true);
});

test("QEMU ends when the command is killed", async () => {
  const qemu = realQemu();
  const { child } = await shellInMidSession(qemu);
  expect(qemu.isClean()).toBe(false);
  child.kill("SIGKILL");
  await expect.poll(qemu.isClean, SOON).toBe(true);
});

test("a session with interrupts and DMA replays where there is no QEMU", async () => {
  const disk = Buffer.alloc(1440 * 1024, "on the disk\n");
  const cwd = scratchFolder({
    "a.img": disk,
    "pc.yaml": `{ version: 1, board: 486, onboard: { floppy: { chip: { name: floppy, image: a.img } } } }`,
  });
  const input =
    "dd if=/dev/fd0 bs=12 skip=999 count=1\nact COM1 send ping\ncat /dev/ttyS0\ndmesg\n";
  const shell = (flags, env) => plugbus(["shell", "pc.yaml", ...flags], { input, cwd, env });
  const recorded = await shell(["--host", "qemu", "--record", "run.jsonl"]);
  expect(recorded).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^on the disk\nping/),
  });
  expect(await shell(["--host", "replay:run.jsonl"], environmentWith().env)).toEqual(recorded);
});

test("empty memory and ports read as all ones, whatever the address", () => {
  using host = openQemu(readDescription("version: 1"));
  host.memory.write(0x9fffe, Uint8Array.of(1, 2, 3, 4));
  expect([...host.memory.read(0x9fffe, 4), ...host.memory.read(0xffff_0000, 1)]).toEqual([
    1, 2, 255, 255, 255,
  ]);
  expect([host.ports.read8(0x1_0220), host.ports.read32(0x220)]).toEqual([0xff, 0xffff_ffff]);
});

test("firmware switches a device on where QEMU has it, and refuses to move it", async () => {
  const description = readDescription(`
    version: 1
    drivers: []
    pnpbios:
      nodes:
        - id: PNP0501
          options: [sets: [{ io: 0x3e8-0x3ef, irq: 4 }, { io: 0x2e8-0x2ef, irq: 3 }]]
  `);
  await using machine = await bootMachine(description, { host: openQemu });
  const { fs, modules } = machine.kernel;
  await modules.load("serial");
  expect(machine.devices()).toMatchObject([{ driver: "serial", nodes: ["/dev/ttyS2"] }]);
  await modules.unload("serial");
  const control = async (text) => fs.write("/sys/bus/pnp/devices/00:00/resources", text);
  await control("set io 0x2e8-0x2ef irq 3");
  await expect(control("activate")).rejects.toThrow("QEMU cannot move pnpbios.00");
  await expect(machine.unplug("anything")).rejects.toThrow("this host cannot unplug cards");
});
