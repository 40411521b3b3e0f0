import { readFileSync } from "node:fs";
import { join } from "node:path";
import { concatBytes, encodeIdentifier, encodeTags } from "@plugbus/pnp-format";
import { describe, expect, it } from "vitest";
import { plugbus, scratchFolder } from "./run-plugbus.js";

const card = concatBytes([
  encodeIdentifier("TST0001", 7),
  encodeTags([
    { type: "logical-device", id: "TST0010", flags: 0 },
    { type: "io", flags: 1, min: 0x220, max: 0x280, align: 0x20, size: 16 },
    { type: "irq", lines: [5, 7, 10] },
  ]),
]);

const CONF = '(ISOLATE)\n(CONFIGURE TST0001/7 (LD 0 (NAME "Café") (IO 0 (BASE 220h)) (ACT Y)))\n';

function bench(files = {}, keys = "") {
  const machine = `version: 1\nisapnp:\n  - rom: card.bin\n${keys}`;
  const cwd = scratchFolder({ "pc.yaml": machine, "card.bin": card, ...files });
  const tool =
    (name) =>
    (args, input = "") =>
      plugbus([name, "--machine", "pc.yaml", ...args], { cwd, input });
  return {
    pnpdump: tool("pnpdump"),
    isapnp: tool("isapnp"),
    read: (file) => readFileSync(join(cwd, file), "utf8"),
  };
}

describe("plugbus pnpdump", () => {
  it("makes a file that isapnp takes, clear of what the description and isapnp.gone hold", () => {
    const keys = 'reserved: { irq: [5] }\nisa:\n  - { io: "0x220-0x22f", irq: 10 }\n';
    const { pnpdump, isapnp } = bench(
      { gone: Buffer.from("\ufeffIO 240h,16\r\n", "utf16le") },
      keys,
    );
    const listing = pnpdump(["--conf", "--gone", "gone", "-t", "5"]).stdout;
    expect(isapnp(["--gone", "gone", "--registers", "-", "-"], listing)).toEqual({
      status: 0,
      stderr: "",
      stdout: expect.stringContaining(
        "Port 0x260; IRQ7 --- Enabled OK\n" +
          "card 1 card.bin csn=1 state=wait-for-key\n" +
          "  ld 0: 30=01 60=02 61=60 70=07 71=02 72=00 73=02 74=04 75=04\n",
      ),
    });
  });

  it("saves the listing and the script", () => {
    const { pnpdump, read } = bench();
    expect(pnpdump(["-cmo", "out.conf", "-s", "out.sh"])).toMatchObject({ status: 0, stdout: "" });
    expect(read("out.conf")).toContain("IRQ mask 0x4a0.");
    expect(read("out.sh")).toContain("board_id=TST0001");
  });

  it("prints the script for a bare --script, which takes no read port for a file", () => {
    const { pnpdump, read } = bench();
    expect(pnpdump(["-c", "--outputfile=out.conf", "--script", "0x20b"]).stdout).toMatch(
      /^#!\/bin\/bash/,
    );
    expect(read("out.conf")).toContain("(READPORT 0x020b)");
  });

  it("falls back to stdout for the listing, but fails for the script", () => {
    const { pnpdump } = bench();
    expect(pnpdump(["-o", "no/where"])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("(WAITFORKEY)"),
    });
    expect(pnpdump(["--script=no/where"]).status).toBe(1);
  });

  it("will not write over a card's image", () => {
    expect(bench().pnpdump(["-o", "card.bin"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("this is an input"),
    });
  });
});

describe("plugbus isapnp", () => {
  it.each([
    ["UTF-16", Buffer.from(`\ufeff${CONF}`, "utf16le"), []],
    ["Windows-1252", Buffer.from(`${CONF.replaceAll("\n", "\r\n")}\x1a`, "latin1"), []],
    ["CP437", Buffer.from(CONF.replace("é", "\x82"), "latin1"), ["--encoding", "cp437"]],
  ])("reads a file saved in %s", (_, bytes, flags) => {
    expect(bench({ conf: bytes }).isapnp([...flags, "conf"])).toEqual({
      status: 0,
      stdout: "Café: Port 0x220; --- Enabled OK\n",
      stderr: "",
    });
  });

  it("passes on a NAME's own escapes, but no raw control character", () => {
    const { stdout } = bench().isapnp(["-"], CONF.replace("Café", "\\a\\f\x07\x1b\u202e"));
    expect(stdout).toContain("\x07\f\\x07\\x1b\\u202e: Port");
  });

  it("checks a file, and answers no for a mistake", () => {
    expect(bench({ conf: CONF }).isapnp(["--check", "conf"])).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^conf:2:62: error: .*INT 0 is missing/),
    });
  });
});

describe("exit statuses", () => {
  it.each([
    [["pnpdump", "--help"], 0, "[[devs] readport]"],
    [["isapnp", "-v"], 0, "Version: isapnp from plugbus-"],
    [["pnpdump", "--nonsense"], 0, "unknown option"],
    [["pnpdump", "1", "2", "3"], 0, "too many arguments"],
    [["isapnp"], 0, "missing required argument"],
    [["pnpdump", "--machine", "pc.yaml", "0x100"], 1, "out of range"],
    [["isapnp", "--machine", "pc.yaml", "absent.conf"], 1, "Unable to open configuration file"],
    [["pnpdump"], 2, "--machine"],
  ])("%j ends with %i", (args, status, message) => {
    const cwd = scratchFolder({ "pc.yaml": "version: 1" });
    expect(plugbus(args, { cwd })).toEqual({
      status,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  });
});
