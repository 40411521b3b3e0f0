import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { WaitQueue } from "@plugbus/driver-core";
import { createShell } from "@plugbus/machine";
import { registerMisc } from "@plugbus/miscdevice";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { boot, pattern, pnpCard, soundCard } from "./rig.js";

const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");

async function shellWithDisk(image = pattern(256 * 1024)) {
  const disk = pnpCard("PNP0600", [{ io: "0x168-0x16f" }, { io: "0x36e" }, { irq: 10 }]);
  const machine = await boot({ isapnp: [soundCard, disk], drivers: ["sb16"] });
  machine.pc.chip("card", "ata").insert(image);
  await machine.kernel.modules.load("ata");
  await machine.kernel.settle();
  async function run(line) {
    let printed = "";
    const write = (text) => (printed += text);
    await using shell = createShell(machine, { write, error: (text) => write(`! ${text}\n`) });
    await shell.run(line);
    return printed;
  }
  return { machine, image, run, sound: machine.pc.chip("sound", "sb16") };
}

test("sha256sum, cat and dd read a disk to its end", async () => {
  const { image, run } = await shellWithDisk();
  expect(await run("sha256sum /dev/hda")).toBe(`${sha256(image)}  /dev/hda\n`);
  for (const [line, bytes] of [
    ["cat /dev/hda", image],
    ["dd if=/dev/hda bs=100k", image],
    ["dd if=/dev/hda skip=3 count=2", image.subarray(1536, 2560)],
    ["dd if=/dev/hda bs=7 skip=0x10 count=3", image.subarray(112, 133)],
    ["dd if=/dev/hda skip=512", new Uint8Array()],
  ]) {
    expect(await run(`${line} | sha256sum`)).toBe(`${sha256(bytes)}  -\n`);
  }
});

test("dd writes just where it is told", async () => {
  const { image, run } = await shellWithDisk();
  const expected = image.slice().copyWithin(2048, 512, 1536).fill(0, 5000, 6000);
  expected.set(Buffer.from("hi\n"), 511);
  const lines = [
    "dd if=/dev/hda of=/dev/hda skip=1 seek=4 count=2",
    "dd if=/dev/zero of=/dev/hda bs=1000 seek=5 count=1",
    "echo hi | dd of=/dev/hda bs=1 seek=511",
    "dd if=/dev/hda of=/dev/null bs=1M",
  ];
  expect(await run(lines.join(";"))).toBe("");
  expect(sha256(image)).toBe(sha256(expected));
});

test.each([
  ["dd if=/dev/hda size=1", "EINVAL: expected one of if=, of="],
  ["dd if=/dev/hda bs=0", "EINVAL: bs must be 1 or more"],
  ["dd if=/dev/hda bs=65M", "ERANGE"],
  ["dd if=/dev/hda skip=513", "EINVAL: skip=513 is beyond"],
  ["dd if=/dev/hda of=/dev/dsp0 seek=1", "ESPIPE"],
  ["dd if=/dev/zero", "EINVAL: /dev/zero has no end"],
  ["dd if=/dev/zero of=/dev/hda bs=100k", "ENOSPC"],
  ["dd if=/dev/hda of=/tmp/copy", "ENOENT"],
  ["sha256sum /dev/zero", "EFBIG"],
  ["peek 0xffffffff 2", "ERANGE"],
  ["play /dev/dsp0", "EINVAL: /dev/dsp0: it has no end"],
  ["play", "ENODATA"],
  ["play /dev/hda rate=48000", "EINVAL: /dev/dsp0 cannot take rate=48000, and offers 44100"],
  ["mdir /dev/hda", "EINVAL: /dev/hda does not start with a FAT12 or FAT16"],
])("%s fails with %s", async (line, message) => {
  const { run } = await shellWithDisk();
  expect(await run(line)).toContain(`! ${line.split(" ")[0]}: ${message}`);
});

test("peek prints what poke wrote, and all ones where nothing answers", async () => {
  const { run } = await shellWithDisk();
  expect(await run("poke 0x9fffe 1 0xab; peek 0x9fffd 4")).toBe("0001abff\n");
});

test("a redirection to a full device fails, and the shell goes on", async () => {
  const { machine, run } = await shellWithDisk();
  const sizes = [8];
  const write = (_bytes, call) => new WaitQueue().wait(call, () => sizes.shift());
  registerMisc(machine.kernel, { name: "pipe", open: () => ({ write }) });
  expect(await run("echo 0123456789 > /dev/pipe; echo alive")).toMatch(
    /^! echo: EAGAIN.*\nalive\n$/,
  );
});

test("sleep gives a driver's background loop all of its turns", async () => {
  const { machine, run } = await shellWithDisk();
  let turns = 0;
  const loop = async () => {
    for (; turns < 100; turns++) await machine.kernel.sleep(1000, { deferrable: true });
  };
  const looping = loop();
  await run("sleep 0.0105");
  expect(turns).toBe(10);
  await run("sleep 1");
  await looping;
});

/** Damages a file's start in many ways. Each run must work or fail with a reason of its own. */
async function fuzz(image, length, run) {
  const original = image.slice(0, length);
  const edits = fc.array(fc.tuple(fc.nat(length - 1), fc.constantFrom(0, 1, 2, 0x80, 0xff)));
  for (const changes of fc.sample(edits, { seed: 15, numRuns: 40 })) {
    image.set(original);
    for (const [at, value] of changes) image[at] = value;
    expect(await run()).toMatch(/^(?!!)|^! \w+: (EINVAL|ENODATA|ENOENT|EIO: \/dev\/hda)/);
  }
}

describe("play", () => {
  // 16-bit stereo at 22,050 Hz, with a chunk of odd length before the eight bytes of samples.
  const wav = Buffer.from(
    "RIFF\x38\0\0\0WAVEfmt \x10\0\0\0\x01\0\x02\0\x22\x56\0\0\x88\x58\x01\0\x04\0\x10\0" +
      "LIST\x03\0\0\0abc\0data\x08\0\0\0stereo16",
    "latin1",
  );

  test("takes the format from a WAV file, and then puts the old one back", async () => {
    const { image, run, sound } = await shellWithDisk();
    image.set(wav);
    const played = [];
    sound.onPlay((bytes, { rate, bits }) => played.push(`${Buffer.from(bytes)} ${rate} ${bits}`));
    expect(await run("play /dev/hda; echo -n raw | play rate=11025; echo -n u8 > /dev/dsp0")).toBe(
      "",
    );
    expect(played).toEqual(["stereo16 22050 16", "raw 11025 8", "u8 8000 8"]);
  });

  test("plays what record gives", async () => {
    const { run, sound } = await shellWithDisk();
    sound.feed(pattern(4000));
    expect(await run("record 0.25 bits=16 | play bits=16")).toBe("");
    expect(sha256(sound.takeSamples())).toBe(sha256(pattern(4000)));
  });

  test("bears with damaged headers", async () => {
    const { image, run } = await shellWithDisk();
    image.set(wav);
    await fuzz(image, wav.length, () => run("dd if=/dev/hda count=1 | play"));
  });
});

describe.skipIf(spawnSync("mformat", ["--version"]).status !== 0)("a disk made by mtools", () => {
  /** The gap that a deleted file leaves splits the chain of the next one. */
  function makeImage(...geometry) {
    const cwd = mkdtempSync(join(tmpdir(), "plugbus-fat-"));
    onTestFinished(() => rmSync(cwd, { recursive: true }));
    const mtool = (name, ...args) => execFileSync(name, ["-i", "disk", ...args], { cwd });
    writeFileSync(join(cwd, "small"), "small");
    writeFileSync(join(cwd, "large"), pattern(30_001));
    mtool("mformat", "-C", "-v", "LABEL", ...geometry);
    mtool("mcopy", "small", "::gap");
    mtool("mmd", "::sounds");
    mtool("mdel", "::gap");
    mtool("mcopy", "large", "::sounds/a long name.wav");
    return new Uint8Array(readFileSync(join(cwd, "disk")));
  }

  test.each([
    ["FAT12", ["-f", "360"]],
    ["FAT16", ["-t", "20", "-h", "16", "-s", "16", "-c", "1"]],
  ])("is read as %s", async (_, geometry) => {
    const { run } = await shellWithDisk(makeImage(...geometry));
    expect(await run("mdir /dev/hda; mdir /dev/hda sounds")).toMatch(
      /^NAME +SIZE\nSOUNDS +<DIR>\nNAME +SIZE\nALONGN~1.WAV +30001\n$/,
    );
    const hash = await run("mtype /dev/hda sounds/alongn~1.wav | sha256sum");
    expect(hash).toBe(`${sha256(pattern(30_001))}  -\n`);
    expect(await run("mtype /dev/hda gap")).toContain("ENOENT: /dev/hda has no gap");
  });

  test.each([
    ["boot sector", 0],
    ["table", 512],
  ])("is refused or read when its %s is damaged", async (_, start) => {
    const { image, run } = await shellWithDisk(makeImage("-f", "360"));
    await fuzz(image.subarray(start), 36, () =>
      run("mtype /dev/hda sounds/alongn~1.wav | sha256sum"),
    );
  });
});
