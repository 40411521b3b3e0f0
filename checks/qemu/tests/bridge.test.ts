import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bridgeFloppy } from "@plugbus/hosts";
import { readDescription } from "@plugbus/machine-description";
import { readTags } from "@plugbus/pnp-format";
import { corpusBytes, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, test } from "vitest";
import { BRIDGE_PROGRAM } from "../../../packages/hosts/src/bridge/program.js";
import { plugbus, scratchFolder, startPlugbus } from "./command.js";
import { bridgeInQemu, bridgeInV86, openBridgeInQemu } from "./old-pc.js";

const BARE = { "bare.yaml": "{ version: 1, cmdline: noisapnp, drivers: [] }" };
const shellOn = (cable, ...flags) => ["shell", "bare.yaml", "--host", cable.host, ...flags];

test("the shipped bytes are what nasm makes of the source, which is limited to the 8086", () => {
  const source = join(import.meta.dirname, "../../../packages/hosts/src/bridge/bridge.asm");
  const binary = join(scratchFolder(), "bridge.bin");
  execFileSync("nasm", ["-Werror", "-f", "bin", "-o", binary, source]);
  expect(BRIDGE_PROGRAM.replace(/\s/g, "")).toBe(readFileSync(binary, "hex"));
  expect(readFileSync(source, "utf8").match(/^\s*cpu\s+\w+/gm)).toEqual([
    expect.stringMatching(/8086$/),
  ]);
});

test.each([360, 720, 1200, 1440])("the floppy of %i KiB passes fsck", (size) => {
  const image = join(scratchFolder(), "bridge.img");
  writeFileSync(image, bridgeFloppy({ size }));
  const env = { PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
  expect(execFileSync("fsck.fat", ["-n", image], { env, encoding: "utf8" })).toContain("0 files");
});

describe("in QEMU", () => {
  test("every operation reaches the PC", async () => {
    using host = await openBridgeInQemu();
    const { ports, memory, clock } = host;
    const bios = readFileSync("/usr/share/seabios/bios-256k.bin");
    expect(memory.read(0xffff0, 14)).toEqual(new Uint8Array(bios.subarray(-16, -2)));
    // Every value of a byte, the frame's delimiter too, across a segment boundary.
    const pattern = Uint8Array.from({ length: 3000 }, (_, at) => at * 7);
    memory.write(0x1_fa53, pattern);
    expect(memory.read(0x1_fa53, pattern.length)).toEqual(pattern);

    // The PCI host bridge has 32-bit registers, and QEMU's configuration device a 16-bit selector.
    ports.write32(0xcf8, 0x8000_0000);
    expect([ports.read32(0xcfc), ports.read16(0xcfe)]).toEqual([0x1237_8086, 0x1237]);
    ports.write16(0x510, 0);
    const signature = host.batch(Array(4).fill({ type: "read", port: 0x511 }));
    expect(String.fromCharCode(...signature)).toBe("QEMU");
    // A DMA page register keeps a byte.
    ports.write8(0x81, 0x11);
    const required = (require) => ({ type: "read", port: 0x81, require });
    expect(host.batch([required(0x10), required(0x02), required(0x10)])).toEqual([0x11, 0x11]);

    // The real-time clock is the witness that the bridge waits.
    const seconds = () => (ports.write8(0x70, 0), ports.read8(0x71));
    const before = seconds();
    clock.delay(1_050_000);
    expect(seconds()).not.toBe(before);
  });

  test("a 360 KiB floppy serves COM2 at 9,600 baud, and its own port is hidden", async () => {
    const floppyOptions = ["--size", "360", "--com", "2", "--baud", "9600"];
    const cable = await bridgeInQemu({ floppyOptions, com: 2 });
    const input = "outb 0x2fb 0x80\ninb 0x2fb\noutb 0x81 0x5a\ninb 0x81\ncat /proc/ioports\n";
    const run = await plugbus(shellOn(cable, "--baud", "9600"), {
      input,
      cwd: scratchFolder(BARE),
    });
    expect(run).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^0xff\n0x5a\n.*02f8-02ff/s),
    });
  });

  test("noise is overcome, and a pulled cable or adapter ends in an error", async () => {
    const cable = await bridgeInQemu();
    const cwd = scratchFolder(BARE);
    const values = Array.from({ length: 16 }, (_, at) => `0x${(0xcc + at).toString(16)}`);
    const input = values.map((value) => `outb 0x81 ${value}\ninb 0x81\n`).join("");
    let count = 0;
    cable.carry = (bytes, deliver) =>
      deliver(bytes.map((byte) => (++count % 131 === 0 ? byte ^ (1 << (count % 8)) : byte)));
    const noisy = await plugbus(shellOn(cable), { input, cwd });
    expect(noisy).toMatchObject({ status: 0, stdout: `${values.join("\n")}\n` });
    expect(noisy.stderr).toContain("sent again");

    async function interruptedBy(accident) {
      cable.carry = (bytes, deliver) => deliver(bytes);
      const { child, output, ended } = startPlugbus(shellOn(cable), { cwd });
      child.stdin.write("inb 0x81\n");
      await expect.poll(() => output.stdout, { timeout: 120_000 }).toBe("0xdb\n");
      accident();
      child.stdin.end("inb 0x81\n");
      const { status, stdout, stderr } = await ended;
      expect([status, stdout]).toEqual([2, "0xdb\n"]);
      return stderr;
    }
    expect(await interruptedBy(() => (cable.carry = () => {}))).toContain("has stopped answering");
    expect(await interruptedBy(cable.unplugAdapter)).toContain("the device has gone away");
  });
});

describe.skipIf(!hasCorpus)("in v86, with three real cards", () => {
  const CARDS = ["creative-ct4520.bin", "yamaha-ymf719.bin", "aztech-azt2320.bin"];
  const description = () =>
    readDescription(
      JSON.stringify({
        version: 1,
        isapnp: CARDS.map((rom) => ({ rom })),
        eisa: { mainboard: "CPQ0501", slots: [{ slot: 3, id: "TCM5920" }] },
      }),
      { readFile: (name) => corpusBytes("roms", name) },
    );
  const hexOf = (bytes) => Buffer.from(bytes).toString("hex");

  test("an owner dumps the cards, gets a plan, and switches the sound card on", async () => {
    const { cable } = await bridgeInV86(description());
    const cwd = scratchFolder(BARE);
    const onBridge = (...args) => [...args, "--host", cable.host];

    const dump = await plugbus(onBridge("rom", "dump", "-o", "cards", "--record", "scan.jsonl"), {
      cwd,
    });
    expect(dump.status, dump.stderr).toBe(0);
    const dumped = (folder) =>
      readdirSync(join(cwd, folder)).map((name) => hexOf(readFileSync(join(cwd, folder, name))));
    const served = description().isapnp.map(({ rom }) =>
      hexOf(rom.subarray(0, readTags(rom, 9).end)),
    );
    expect(dumped("cards").sort()).toEqual(served.sort());

    // What the same traffic takes at 115,200 baud, with 16 ms of latency in each direction.
    const [, exchanges, bytes] = /(\d+) exchanges.*, (\d+) bytes.*\n$/.exec(dump.stderr);
    expect(exchanges * 0.032 + bytes / 11_520).toBeLessThan(60);

    const replay = ["rom", "dump", "-o", "again", "--host", "replay:scan.jsonl"];
    expect(await plugbus(replay, { cwd })).toMatchObject({ status: 0, stderr: "" });
    expect(dumped("again")).toEqual(dumped("cards"));

    expect((await plugbus(onBridge("init", "pc.yaml"), { cwd })).status).toBe(0);
    const found = readDescription(readFileSync(join(cwd, "pc.yaml")));
    expect(found.isapnp.map(({ rom }) => hexOf(rom)).sort()).toEqual(served);
    expect(found.eisa).toMatchObject(description().eisa);
    const plan = JSON.parse((await plugbus(["plan", "pc.yaml", "--json"], { cwd })).stdout);
    expect(plan.devices.filter(({ configured }) => configured).length).toBeGreaterThan(5);

    // Both run at once, as in a shell's pipe, and still take turns on the cable.
    const [pnpdump, isapnp] = [
      ["pnpdump", "--config"],
      ["isapnp", "-"],
    ].map((args) => startPlugbus(onBridge(...args)));
    pnpdump.child.stdout.pipe(isapnp.child.stdin);
    const [listing, applied] = await Promise.all([pnpdump.ended, isapnp.ended]);
    expect([listing.status, applied.status], applied.stdout + applied.stderr).toEqual([0, 0]);

    const base = Number(
      /\(CONFIGURE CTL00e4\/\d+ \(LD 0.*?^ *\(IO 0 .*?BASE (\w+)/ims.exec(listing.stdout)[1],
    );
    const input = `outb ${base + 6} 1\nsleep 0.01\noutb ${base + 6} 0\nsleep 0.01\ninb ${base + 10}\n`;
    expect(await plugbus(shellOn(cable), { input, cwd })).toMatchObject({
      status: 0,
      stdout: "0xaa\n",
    });
  });
});
