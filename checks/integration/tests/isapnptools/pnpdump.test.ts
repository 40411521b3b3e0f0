import { spawnSync } from "node:child_process";
import { loadImage, romOf } from "@plugbus/card-image";
import { pnpdump, writeIsapnpConf } from "@plugbus/isapnptools";
import { IsaPnpPort, IsaPnpRegister, readCard } from "@plugbus/pnp-format";
import { solve } from "@plugbus/resource-solver";
import { describe, expect, it } from "vitest";
import {
  apply,
  device,
  dma,
  endSets,
  hexCard,
  io,
  irq,
  name,
  pcOf,
  pcWith,
  registersOf,
  rom,
  set,
  soundCard,
} from "./bench.js";

const card = (...tags) => rom("TST0002", 1, [device("TST0020"), ...tags]);
const liveLines = (listing) => listing.split("\n").filter((line) => line.startsWith("  ("));

/** Runs --config, then its output on a second PC like the first. */
function configure(roms, options = {}) {
  const dump = pnpdump(pcWith(...roms).host, { config: true, ...options });
  const pc = pcWith(...roms);
  expect(apply(pc, dump.stdout, options)).toMatchObject({ status: 0, stderr: "" });
  return { ...dump, pc };
}

describe("pnpdump --config", () => {
  it("keeps off the read port and the board's own resources", () => {
    const { stdout } = configure([
      card(io(0x270, 0x280, 16, 16), io(0xf0, 0x100, 16, 16), irq(0, 1, 8, 13, 15), dma(4, 7)),
    ]);
    expect(liveLines(stdout).join()).toMatch(/0x0280.*0x0100.*IRQ 15.*CHANNEL 7/);
  });

  it("configures what it can, and says why not the rest", () => {
    const gone = { file: "gone", text: "IO 0x200,16" };
    const { stdout, script, pc } = configure([soundCard], { gone });
    expect(stdout).toMatch(/# Left out: .*Game.*gone:1/s);
    expect(script).toMatch(/# .*Game.* is left out/);
    expect(pc.isaPnpCard(0).devices.map(({ active }) => active)).toEqual([true, false, true]);
  });

  it("leaves what needs nothing commented out, in its own register", () => {
    const { stdout } = configure([card(io(0, 0, 1, 0), irq(), irq(5), dma(), dma())]);
    expect(liveLines(stdout)).toEqual(["  (INT 1 (IRQ 5 (MODE +E)))", "  (ACT Y)"]);
  });

  it("puts a descriptor after the sets in the register that the chosen set leaves next", () => {
    const sets = [
      set(0),
      io(0x220, 0x220, 1, 8),
      set(1),
      io(0x240, 0x240, 1, 8),
      io(0x300, 0x300, 1, 8),
    ];
    const { stdout } = configure([card(...sets, endSets, io(0x388, 0x388, 1, 4))]);
    expect(liveLines(stdout)).toContain("  (IO 1 (SIZE 4) (BASE 0x0388))");
  });

  it("shows the memory base that it chose, far enough apart for isapnp", () => {
    const small = {
      type: "memory24",
      flags: 0,
      min: 0xc8000,
      max: 0xdf800,
      align: 0x800,
      size: 0x800,
    };
    const { stdout } = configure([card(small, small)]);
    expect(liveLines(stdout).join()).toMatch(/BASE 0x0c8000.*BASE 0x0ca000.*UPPER 0x0ca800/);
  });

  it("sets 32-bit memory register by register", () => {
    const { pc } = configure([
      card({ type: "fixed-memory32", flags: 0x18, start: 0xfee0_0000, size: 0x1000 }),
    ]);
    expect([...registersOf(pc, 0, 0).subarray(0x76, 0x7f)]).toEqual([
      0xfe, 0xe0, 0, 0, 6, 0xff, 0xff, 0xf0, 0,
    ]);
  });

  it("leaves out the range check, which a running device would fail", () => {
    const pc = pcWith(soundCard);
    apply(pc, pnpdump(pc.host, { config: true }).stdout);
    expect(apply(pc, pnpdump(pc.host, { config: true }).stdout).status).toBe(0);
  });
});

describe("pnpdump", () => {
  it("reports each card's own checksum, and the bus master bit", () => {
    const damaged = card({ type: "dma", channels: [5], flags: 0x04 });
    damaged[damaged.length - 1] += 3;
    const { stdout } = pnpdump(pcWith(damaged, soundCard).host);
    expect(stdout.match(/Checksum .*/g).sort()).toEqual([
      "Checksum 0x00 (OK)",
      "Checksum 0x03 (BAD)",
    ]);
    expect(stdout).toContain("Logical device is a bus master");
  });

  it.each(["0x20b", "20bh", "523", "01013", 0x208])("starts at read port %s", (readPort) => {
    expect(pnpdump(pcWith(soundCard).host, { readPort }).stdout).toContain("(READPORT 0x020b)");
  });

  it.each([
    [{ readPort: "273" }, /out of range.*\n.*you may mean 0x273/],
    [{ readPort: "0x400" }, /Port address 0x400 \(0x0400\) out of range/],
    [{ cardCount: 128 }, /Cannot handle 128 boards/],
  ])("refuses %j", (options, message) => {
    const { status, stdout, stderr } = pnpdump(pcWith(soundCard).host, options);
    expect(stderr).toMatch(message);
    expect([status, stdout]).toEqual([1, ""]);
  });

  it("reads cards that a BIOS has numbered", () => {
    const pc = pcOf({ isapnp: [hexCard(soundCard, { csn: 1 })] });
    const { stdout } = pnpdump(pc.host, { cardCount: 1, readPort: 0x213, config: true });
    expect(stdout).toContain("(READPORT 0x0213)\n(CSN 1)\n(IDENTIFY *)");
    expect(apply(pc, stdout)).toMatchObject({ status: 0, stderr: "" });
    expect(registersOf(pc, 0, 0)[0x30]).toBe(1);
  });

  it("writes text from which the card can be rebuilt", () => {
    const gone = { file: "gone", text: "IRQ 5\nIRQ 7\nIRQ 10" };
    const { stdout } = pnpdump(pcWith(soundCard).host, { config: true, gone });
    const rebuilt = romOf(loadImage(new TextEncoder().encode(stdout), { file: "dump.txt" }));
    const offersOf = (bytes) => readCard(bytes).devices.map(({ ids, options }) => [ids, options]);
    expect(offersOf(rebuilt)).toEqual(offersOf(soundCard));
  });

  it("resets the cards only when asked", () => {
    const pc = pcWith(soundCard);
    apply(pc, pnpdump(pc.host, { config: true }).stdout);
    expect(pnpdump(pc.host, { dumpRegisters: true }).stdout).toMatch(
      /\* Activated \*.*Base address 0x0220/s,
    );
    const { stdout } = pnpdump(pc.host, { dumpRegisters: true, reset: true });
    expect(stdout).toContain("(ISOLATE CLEAR)");
    expect(stdout).not.toContain("Activated");
  });

  it("shows both reads of all 72 bits of each round", () => {
    const { stdout } = pnpdump(pcWith(soundCard).host, { debugIsolate: true });
    expect(stdout.match(/^# (55 aa - bit 80|ff ff - bit 00), goodaddress [01]/gm)).toHaveLength(
      2 * 72,
    );
    expect(stdout).toMatch(
      /# computed csum is (\w\w)\n(.*\n){7}.* \*\*\* csum \*\*\* \1\n# Board 1/,
    );
  });

  it("corrects an identifier that was garbled in isolation from the resource data", () => {
    const { ports, clock } = pcWith(soundCard).host;
    let [register, isolationReads] = [0, 0];
    const LOW_SERIAL_BIT = 32;
    const flaky = {
      write8(port, value) {
        if (port === IsaPnpPort.address) register = value;
        ports.write8(port, value);
      },
      read8(port) {
        const value = ports.read8(port);
        const isLost =
          register === IsaPnpRegister.serialIsolation && isolationReads++ >> 1 === LOW_SERIAL_BIT;
        return isLost ? 0xff : value;
      },
    };
    const { stdout } = pnpdump({ ports: flaky, clock }, { ignoreChecksum: true });
    expect(stdout).toContain("Making Board 1 serial identifier the resource data version");
    expect(stdout).toContain("(CONFIGURE TST0001/7 (LD 0");
  });
});

describe("a card's strings", () => {
  const text = 'a"b\\\n(ACT N))\r\x1b[2J $(echo run) `echo run` \x7fé';
  const hostile = rom("`\\]0001", 1, [
    name(text),
    device("|[\\0002"),
    { type: "compatible-id", id: "`[_0003" },
    irq(5),
    device("TST0021"),
    name(text),
    irq(5),
  ]);

  it("stay text in the listing, and come back in the activation line", () => {
    const { stdout, pc } = configure([hostile]);
    expect(stdout).not.toMatch(/[^\P{Cc}\n]/u);
    expect(apply(pc, stdout).stdout).toContain(
      "{a'b\\\\x0a(ACT N))\\x0d\\x1b[2J $(echo run) `echo run` \\x7fé}: IRQ5",
    );
  });

  it("stay text in the script", () => {
    const { script } = configure([hostile]);
    expect(spawnSync("bash", ["-n"], { input: script }).status).toBe(0);
    const input = script.replace(
      /^pnp_isa_configure$/gm,
      'printf "%s\\n" "$board_id" "${dev_ids[@]}" "${irq[0]}"',
    );
    const { stdout, stderr } = spawnSync("bash", [], { input, encoding: "utf8" });
    expect([stdout, stderr]).toEqual(["`\\]0001\n|[\\0002\n`[_0003\n5\n", ""]);
  });
});

describe("writeIsapnpConf", () => {
  it("writes a file that gives the cards the solver's settings", () => {
    const { id, serial, name, devices } = readCard(soundCard);
    const reservations = [{ kind: "io", start: 0x200, size: 0x40, holder: "another card" }];
    const { assignments } = solve({ devices, reservations });
    const chosen = devices.map(({ name }, logical) => ({
      logical,
      name,
      assignment: assignments[logical],
      note: "why\n(ISOLATE",
    }));
    const text = writeIsapnpConf([{ id, serial, name, devices: chosen }], {
      readPort: 0x273,
      title: "Mine",
    });

    const pc = pcWith(soundCard);
    const { status, stdout, stderr } = apply(pc, text);
    expect([status, stderr, pc.isaPnpCard(0).state]).toEqual([0, "", "wait-for-key"]);
    expect(stdout).toContain("{Audio               }: Port 0x240; IRQ10 DMA1 DMA5 --- Enabled OK");
    expect(text).toContain("# Device 1 (Game) is left out: why");
  });
});
