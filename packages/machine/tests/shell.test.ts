import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { modem, shellOn } from "./small-pc.js";

const device = "/sys/bus/pnp/devices/00:01.00";

test.each([
  [`echo a   'b  c' "d \\"e\\" \\n" f\\ g`, 'a b  c d "e" \\n f g\n'],
  [`echo a'b'"c" '' '>' "|" \\; # comment`, "abc  > | ;\n"],
  ["echo a#b; echo -n c && echo -5", "a#b\nc-5\n"],
  ["echo -e 'a\\x41\\tb'", "aA\tb\n"],
  ["echo -e '\\e[2J'", "\\x1b[2J\n"],
  ["echo -ne '\\0\\xff'", "0000: 00 ff\n"],
  ["  # nothing", ""],
  [`cat ${device}/id`, "PNPc100\n"],
  ["cat /sys/bus/pnp/devices/*/i?", "PNPc100\n"],
  ["echo '/sys/*' /nothing*", "/sys/* /nothing*\n"],
  ["ls /", "dev\nproc\nsys\n"],
  [`ls ${device} | grep -i OPT`, "options\n"],
  ["ls / | head -1; ls / | tail -n 1", "dev\nsys\n"],
  [`readlink ${device}`, "../../../devices/pnp0/00:01/00:01.00\n"],
  [`cd ${device}; cat ../name; cd ..; pwd; cd -; pwd`, `Modem\n/sys/bus/pnp/devices\n${device}\n`],
  ["outb 0x3ef 0x5a; inb 3efh; inb 0x2a0", "0x5a\n0xff\n"],
  ["tree | tail -3", "└── 00:01\n    └── 00:01.00 [serial]\n        └── ttyS2 /dev/ttyS2\n"],
  ["head -n 1 /proc/ioports; tail /proc/dma", "0000-001f : dma1\n 4: cascade\n"],
  ["exit; echo late", ""],
])("%s", async (line, out) => {
  const { run } = await shellOn();
  expect(await run(line)).toEqual({ out, errors: [] });
});

test.each([
  ["cat /nope", "ENOENT"],
  ["cat /sys", "EISDIR"],
  [`echo x > ${device}/id`, "EACCES"],
  [`echo disable >${device}/resources`, "EBUSY"],
  [`cd ${device}/id`, "ENOTDIR"],
  ["cat", "EINVAL"],
  ["ls -z", "EINVAL"],
  ["echo 'open", "EINVAL"],
  ["echo a >", "EINVAL"],
  ["echo a 2>/dev/ttyS2", "EINVAL"],
  ["constructor", "ENOENT"],
  ["read 7", "EBADF"],
  ["read /dev/ttyS2", "EAGAIN"],
  ["inb 220", "EINVAL"],
  ["outb 0x3ef 256", "ERANGE"],
  ["unplug nothing", "ENOENT"],
  ["plug modem", "EEXIST"],
  ["unplug modem; unplug modem", "ENODEV"],
  ["modprobe nothing", "ENOENT"],
  ["cat /nope && echo never", "ENOENT"],
])("%s fails with one line naming %s", async (line, code) => {
  const { run } = await shellOn();
  expect(await run(line)).toEqual({
    out: "",
    errors: [expect.stringMatching(`^\\w+: ${code}: .+$`)],
  });
});

test.each([
  [`cat /nope ${device}/id /none`, "PNPc100\n"],
  ["ls /nope /dev", "/dev:\nttyS2\n"],
  [`readlink /nope ${device}/driver`, "../../../../bus/pnp/drivers/serial\n"],
])("%s goes on after the bad path, and fails with one line", async (line, out) => {
  const { run } = await shellOn();
  expect(await run(line)).toEqual({ out, errors: [expect.stringContaining("ENOENT: /nope")] });
});

describe("open files", () => {
  test("a modem answers", async () => {
    const { run } = await shellOn();
    expect((await run("open /dev/ttyS2", "write 3 'AT\\r'", "read 3", "close 3")).out).toBe(
      "3\nAT\nOK\n",
    );
  });

  test("a waiting read gets data from outside, and another is woken by the unplug", async () => {
    const { run } = await shellOn();
    expect((await run("open /dev/ttyS2", "read -w 3", "act modem send hi", "sleep 0")).out).toMatch(
      /\[read 3\] h/,
    );
    const { out, errors } = await run(
      "cat /dev/ttyS2",
      "read -w 3",
      "unplug modem",
      "write 3 x",
      "close 3",
    );
    expect(out).toContain("[read 3] ENODEV");
    expect(errors).toEqual([expect.stringContaining("write: ENODEV")]);
  });

  test("an ioctl shows the bytes that it gives back", async () => {
    const { run } = await shellOn(
      "cmdline: watchdog.base=0x2a0\nisa: [{ chip: watchdog, io: 0x2a0-0x2a3 }]",
    );
    const { out } = await run(
      "open /dev/watchdog",
      "write 3 x",
      "ioctl 3 0xc0045706 5",
      "ioctl 3 0x80045707",
      "sleep 6",
      "dmesg -t | tail -1",
    );
    expect(out).toBe(
      "3\n5: 05 00 00 00\n5: 05 00 00 00\nhardware: watchdog pulled the reset line\n",
    );
  });
});

test("the monitor and the trace show a driver coming back", async () => {
  const { run } = await shellOn();
  const { out } = await run("rmmod serial", "monitor", "trace on", "modprobe serial");
  expect(out).toMatch(
    /isapnp: activate\n[^]*outb 0x03ef <- 0x55 {2}modem\.0\n[^]*uevent: bind@.*DRIVER=serial/,
  );
  expect((await run("trace off", "monitor off")).errors).toEqual([]);
  expect((await run("rmmod serial")).out).toBe("");
});

test("suspend switches a card off, and resume brings it back", async () => {
  const { run } = await shellOn(`isapnp: [card: ${modem}]`);
  expect((await run("suspend", "inb 0x3ed", "resume", "inb 0x3ed")).out).toBe("0xff\n0x60\n");
});

test.each([
  ["ls", ["ls", "lsdev", "lsmod"]],
  ["cat /sys/bus/pn", ["/sys/bus/pnp/"]],
  ["echo x >/proc/iop", ["/proc/ioports"]],
  ["dmesg; unplug ", ["modem"]],
  ["cat /nope/x", []],
])("%j completes", async (line, choices) => {
  const { shell } = await shellOn();
  expect(shell.complete(line).choices).toEqual(choices);
});

test("any line is run or refused, with no internal error", async () => {
  const { run } = await shellOn();
  const piece = fc.constantFrom(
    ..."'\"\\>|;&#*?-/. ",
    " ",
    " ",
    "cat ",
    "ls ",
    "cd ",
    "tree ",
    "readlink ",
    "read ",
    "ioctl ",
    "head ",
    "act ",
    "/sys/",
    "/dev/",
    "..",
    "3",
    "-l",
  );
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { maxLength: 8 }), async (pieces) => {
      const { errors } = await run(pieces.join(""));
      expect(errors.join()).not.toContain("EIO");
    }),
    { seed: 1, numRuns: 1500 },
  );
});
