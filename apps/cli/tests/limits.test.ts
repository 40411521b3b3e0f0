import { describe, expect, test } from "vitest";
import { plugbus, scratchFolder } from "./run-plugbus.js";

/** Runs with a small heap. `plugbus` also ends a run that takes too long, which leaves no status. */
function capped(command, files, input = "") {
  const cwd = scratchFolder({
    "pc.yaml": "version: 1",
    "card.yaml": "{ id: TST0100, devices: [id: TST0001] }",
    "empty.conf": "",
    ...files,
  });
  return plugbus(command.split(" "), { cwd, input, nodeFlags: ["--max-old-space-size=128"] });
}

/** One line that names the file and the limit, and no result. */
function refusal(limit, status = 2) {
  const line = new RegExp(`^.*\\bbig\\b.*: .*the limit (?:of|is) ${limit}.*\\n$`);
  return { status, stdout: "", stderr: expect.stringMatching(line) };
}

const repeated = (item, count) => `[${`${item},`.repeat(count)}]`;
const description = (body) => `version: 1\n${body}`;
const oversized = "#".repeat(1_048_577);
const levels = Array.from(
  { length: 9 },
  (_, n) => `k${n + 1}: &k${n + 1} ${repeated(`*k${n}`, 9)}`,
);

describe.each([
  "boot big.yaml",
  "shell big.yaml",
  "plan big.yaml",
  "lspnp big.yaml",
  "pnpdump --machine big.yaml",
  "isapnp --machine big.yaml empty.conf",
  "rom decode big.yaml",
  "rom build big.yaml -o out.bin",
  "rom check big.yaml",
  "rom diff card.yaml big.yaml",
  "rom repair big.yaml",
])("%s refuses too much", (command) => {
  test.each([
    ["size", oversized, "1048576 bytes"],
    ["nesting", "[".repeat(1_000_000), "32 levels"],
    ["alias expansion", ["k0: &k0 x", ...levels].join("\n"), "100000 values"],
  ])("%s", (_, content, limit) => {
    expect(capped(command, { "big.yaml": content })).toEqual(refusal(limit));
  });
});

test.each([
  ["aliases", `name: &a x\ndrivers: ${repeated("*a", 1001)}`, "1000 aliases"],
  ["values", `drivers: ${repeated("a", 100_001)}`, "100000 values"],
  ["ISA PnP cards, which are counted before they are read,", `isapnp: ${repeated("{}", 129)}`, 128],
  ["jumpered cards", `isa: ${repeated("{}", 129)}`, 128],
  ["BIOS nodes", `pnpbios: { nodes: ${repeated("id: PNP0501", 256)} }`, 255],
  ["ACPI devices", `acpi: { devices: ${repeated("id: PNP0501", 256)} }`, 255],
  ["EISA roots", `eisa: { roots: ${repeated("{}", 17)} }`, 16],
  ["reservations", `reserved: { irq: ${repeated(5, 1025)} }`, 1024],
  [
    "settings of many resources",
    `isa: { irq: ${repeated(5, 32)}, settings: ${repeated("{}", 33)} }`,
    1024,
  ],
  ["resources on a jumpered card", `isa: { irq: ${repeated(5, 33)} }`, 32],
  [
    "jumper settings",
    `isa: { io: ${repeated("0x300", 30)}, settings: { io: ${repeated("[0x300, 0x320]", 30)} } }`,
    256,
  ],
])("a description with too many %s is refused", (_, body, limit) => {
  expect(capped("boot big.yaml", { "big.yaml": description(body) })).toEqual(refusal(limit));
});

test.each([
  "isapnp: [rom: big]",
  "isapnpConf: big",
  "pnpIds: big",
  "eisaIds: big",
  "pnpbios: { nvram: big }",
])("the limit on size holds for the file in %j", (body) => {
  const files = { "pc.yaml": description(body), big: oversized };
  expect(capped("boot pc.yaml", files)).toEqual(refusal("1048576 bytes"));
});

test.each([
  ["boot -", oversized],
  ["rom decode -", oversized],
  ["shell pc.yaml", oversized],
])("the limit on size holds for the standard input of %s", (command, input) => {
  expect(capped(command, {}, input)).toEqual({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/^plugbus: standard input: .*limit of 1048576 bytes\n$/),
  });
});

test.each([
  ["a raw image", Buffer.alloc(65_537)],
  ["a hex dump", "00 ".repeat(65_537)],
  ["a hex dump that repeats a row", "0000: 01 02 03 04\n*\nffffff00: 01 02 03 04\n"],
])("%s of more than 64 KiB is refused", (_, big) => {
  expect(capped("rom check big", { big })).toEqual(refusal(65_536));
});

test.each([
  ["isapnp --machine pc.yaml big", oversized, "1048576 bytes", 1],
  ["isapnp --machine pc.yaml --check big", oversized, "1048576 bytes", 1],
  ["isapnp --machine pc.yaml big", "(ISOLATE)".repeat(257), 256, 1],
  ["isapnp --machine pc.yaml --gone big empty.conf", "IRQ 5\n".repeat(4097), 4096, 1],
  ["pnpdump --machine pc.yaml --gone big", "IRQ 5\n".repeat(4097), 4096, 1],
  ["pnpdump --machine pc.yaml --gone big", oversized, "1048576 bytes", 2],
])("%s refuses too much (%#)", (command, big, limit, status) => {
  const { stderr, ...result } = capped(command, { big });
  // The original's own words for a syntax error come first.
  expect({ ...result, stderr: stderr.match(/.*\n$/)[0] }).toEqual(refusal(limit, status));
});

test("a machine with the most cards boots", () => {
  const cards = Array.from(
    { length: 128 },
    (_, serial) => `  - card: { id: TST0100, serial: ${serial + 1}, devices: [id: TST0001] }`,
  );
  const files = { "pc.yaml": description(`isapnp:\n${cards.join("\n")}`) };
  const { status, stdout } = capped("boot pc.yaml --json", files);
  expect([status, JSON.parse(stdout).devices.length]).toEqual([0, 128]);
});

test("the log keeps its last 10,000 lines", () => {
  const files = { "pc.yaml": description("isapnp: [rom: card.yaml]") };
  const script = `${"unplug card\nplug card\n".repeat(5000)}dmesg\n`;
  const { status, stdout } = capped("shell pc.yaml", files, script);
  expect([status, stdout.match(/^\[ *\d+\.\d+\]/gm).length]).toEqual([0, 10_000]);
});
