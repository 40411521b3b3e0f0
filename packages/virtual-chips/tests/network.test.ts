import { crc32 } from "node:zlib";
import { describe, expect, it } from "vitest";
import { connectEthernet } from "../src/index.js";
import { memoryFiles, onBench, times } from "./bench.js";

const ADDRESS = [0x02, 0x11, 0x22, 0x33, 0x44, 0x55];
const address = "02:11:22:33:44:55";
const frameTo = (destination, length = 60) =>
  Uint8Array.from([...destination, ...times(length - 6, (index) => index & 0xff)]);

describe("the NE2000", () => {
  function card({ receiveConfig = 0x04, transmitConfig = 0, pageStop = 0x80, pcap, files } = {}) {
    const bench = onBench("ne2000", pcap ? { address, pcap } : { address }, [], { files });
    const { chip, write } = bench;
    const set = (values) => values.forEach(([offset, value]) => write(offset, value));
    const remote = (command, at, count) =>
      set([
        [8, at & 0xff],
        [9, at >> 8],
        [10, count & 0xff],
        [11, count >> 8],
        [0, command],
      ]);
    set([
      [0, 0x21],
      [0xe, 0x49],
      [1, 0x46],
      [2, pageStop],
      [3, pageStop - 1],
      [0xf, 0x13],
    ]);
    set([
      [0xc, receiveConfig],
      [0xd, transmitConfig],
      [0, 0x61],
      [7, 0x46],
    ]);
    set([...ADDRESS.map((byte, index) => [1 + index, byte]), [0, 0x22]]);
    return {
      ...bench,
      fetch(at, count) {
        remote(0x0a, at, count);
        return times(count / 2, () => chip.read16(0, 0x10)).flatMap((w) => [w & 0xff, w >> 8]);
      },
      send(frame) {
        remote(0x12, 0x4000, frame.length);
        times(frame.length / 2, (at) =>
          chip.write16(0, 0x10, frame[2 * at] | (frame[2 * at + 1] << 8)),
        );
        set([
          [4, 0x40],
          [5, frame.length & 0xff],
          [6, frame.length >> 8],
          [0, 0x26],
        ]);
      },
    };
  }

  it("serves a PROM with doubled bytes and the NE2000 signature", () => {
    const { fetch, read } = card();
    const prom = fetch(0, 32);
    expect(prom.slice(0, 12)).toEqual(ADDRESS.flatMap((byte) => [byte, byte]));
    expect(prom.slice(28)).toEqual([0x57, 0x57, 0x57, 0x57]);
    expect(read(7)).toBe(0x40);
  });

  it("stops and says so when its reset port is read", () => {
    const { read } = card();
    read(0x1f);
    expect([read(0), read(7)]).toEqual([0x21, 0x80]);
  });

  it("transmits from its RAM and interrupts", () => {
    const { send, chip, read, pin } = card();
    send(frameTo([4, 0, 0, 0, 0, 1]));
    expect(chip.takeSent()).toEqual([frameTo([4, 0, 0, 0, 0, 1])]);
    expect([read(4), read(7) & 2, pin.level]).toEqual([1, 2, true]);
  });

  it("keeps only the end of a looped frame, in its FIFO", () => {
    const { send, chip, read, fetch } = card({ transmitConfig: 0x02 });
    send(frameTo(ADDRESS));
    const crc = new Uint8Array(Uint32Array.of(crc32(frameTo(ADDRESS))).buffer);
    expect(times(8, () => read(6))).toEqual([64, 0, 0, 53, ...crc]);
    expect([read(7) & 0x03, read(0xc), fetch(0x4600, 4)]).toEqual([0x02, 0x02, [0, 0, 0, 0]]);
    expect([chip.takeSent(), chip.receive(frameTo(ADDRESS))]).toEqual([[], false]);
  });

  it("lets no runt into the ring unless it is told to accept them", () => {
    const counts = [0x04, 0x06].map((receiveConfig) => {
      const { chip, fetch } = card({ receiveConfig });
      chip.receive(frameTo(ADDRESS, 14));
      return fetch(0x4600, 4)[2];
    });
    expect(counts).toEqual([64, 18]);
  });

  it("has Realtek's id only on a Realtek chip", () => {
    const idOf = (...choice) => [0x0a, 0x0b].map((at) => onBench("ne2000", ...choice).read(at));
    expect(idOf({}, ["RTL8019", "PNP80d6"])).toEqual([0x50, 0x70]);
    expect(idOf({ version: "RTL8019AS" })).toEqual([0x50, 0x70]);
    expect(idOf({}, ["DLK2201", "PNP80d6"])).toEqual([0, 0]);
  });

  it("reaches the other cards on its hub, until the cable is pulled", () => {
    const cards = times(3, () => card());
    const hub = connectEthernet(...cards.map(({ chip }) => chip));
    cards[0].send(frameTo(ADDRESS, 20));
    cards[0].send(frameTo(ADDRESS));
    hub[Symbol.dispose]();
    cards[0].send(frameTo(ADDRESS));
    const stored = cards.map(({ fetch }) => [fetch(0x4600, 4)[2], fetch(0x4700, 4)[2]]);
    expect(stored).toEqual([
      [0, 0],
      [64, 0],
      [64, 0],
    ]);
  });

  it("saves both directions as pcap", () => {
    const files = memoryFiles();
    const { chip, send, clock } = card({ pcap: "net.pcap", files });
    send(frameTo(ADDRESS));
    clock.delay(2_000_003);
    chip.receive(frameTo(ADDRESS, 62));
    chip.flush();
    const file = Buffer.from(files.contents["net.pcap"]);
    expect(file.toString("hex", 0, 24)).toBe("d4c3b2a1020004000000000000000000ffff000001000000");
    expect(times(4, (at) => file.readUInt32LE(100 + 4 * at))).toEqual([2, 3, 62, 62]);
    expect([...file.subarray(116)]).toEqual([...frameTo(ADDRESS, 62)]);
  });

  it("filters by address", () => {
    const [other, broadcast] = [frameTo([2, 0, 0, 0, 0, 9]), frameTo(times(6, () => 0xff))];
    const taken = (receiveConfig) =>
      [frameTo(ADDRESS), broadcast, other].map((f) => card({ receiveConfig }).chip.receive(f));
    expect(taken(0x00)).toEqual([true, false, false]);
    expect(taken(0x04)).toEqual([true, true, false]);
    expect(taken(0x10)).toEqual([true, false, true]);
  });

  it("takes the all-hosts multicast through bit 31 of its filter", () => {
    const { chip, write } = card({ receiveConfig: 0x08 });
    const frame = frameTo([0x01, 0x00, 0x5e, 0, 0, 1]);
    expect(chip.receive(frame)).toBe(false);
    write(0, 0x62);
    write(8 + 3, 0x80);
    expect(chip.receive(frame)).toBe(true);
  });

  it("warns when the ring is full, and wraps once the boundary moves", () => {
    const { chip, read, write, fetch } = card({ pageStop: 0x4b });
    const frame = frameTo(ADDRESS, 600);
    expect([chip.receive(frame), chip.receive(frame)]).toEqual([true, false]);
    expect([read(7) & 0x10, read(0xf), read(0xf)]).toEqual([0x10, 1, 0]);
    write(3, 0x48);
    expect(chip.receive(frame)).toBe(true);
    expect(fetch(0x4900, 604)).toEqual([0x01, 0x47, 0x5c, 0x02, ...frame]);
  });

  it("makes an address from its serial number, and refuses a malformed one", () => {
    const { read, write } = onBench("ne2000");
    write(10, 12);
    write(0, 0x0a);
    const prom = times(12, () => read(0x10)).filter((_, at) => at % 2 === 0);
    expect(prom).toEqual([0x02, 0x00, 0x12, 0x34, 0x56, 0x78]);
    expect(() => onBench("ne2000", { address: "02:11" })).toThrow(/six bytes/);
  });
});

describe("the 3Com EISA card", () => {
  function card() {
    const bench = onBench("3c59x", { address }, ["TCM5970"]);
    const word = (offset, window) =>
      bench.read(offset, window) | (bench.read(offset + 1, window) << 8);
    const command = (opcode, argument = 0) =>
      bench.chip.write16(0, 0x0e, (opcode << 11) | argument);
    return { ...bench, word, command };
  }

  it("names its maker, product, line and address", () => {
    const { word, write } = card();
    expect([word(0), word(2), word(0, 1)]).toEqual([0x6d50, 0x7059, 0x5000]);
    const eeprom = (index) => (write(0x0a, 0x80 | index), word(0x0c));
    expect([10, 11, 12, 7].map(eeprom)).toEqual([0x0211, 0x2233, 0x4455, 0x6d50]);
  });

  it("has an EEPROM whose bytes XOR to zero, and at least one medium", () => {
    const { word, write, command } = card();
    const sum = times(0x18, (index) => (write(0x0a, 0x80 | index), word(0x0c))).reduce(
      (a, b) => a ^ b,
    );
    command(1, 3);
    expect([(sum ^ (sum >> 8)) & 0xff, word(8)]).toEqual([0, 0x0a]);
  });

  it("loops a frame back and holds its interrupt until it is acknowledged", () => {
    const { word, write, read, command, pin } = card();
    command(1, 2);
    ADDRESS.forEach((byte, index) => write(index, byte));
    command(1, 4);
    write(7, 0x10);
    [[16, 1], [4], [9], [15, 0xfe], [14, 0x10]].forEach((each) => command(...each));
    write(0x10, 62, 0, 0, 0, ...frameTo(ADDRESS, 62), 0);
    expect(word(0x18)).toBe(0x8000);
    write(0x10, 0);
    expect([word(0x0e), word(0x18), pin.edges]).toEqual([0x8011, 62, 1]);
    expect(times(62, () => read(0x10))).toEqual([...frameTo(ADDRESS, 62)]);
    command(8);
    expect(pin.level).toBe(true);
    command(13, 1);
    expect([pin.level, word(0x18)]).toEqual([false, 0x8000]);
  });

  it("sends to the wire and stacks a status when asked", () => {
    const { write, read, command, chip } = card();
    command(9);
    write(0x10, 60, 0x80, 0, 0, ...frameTo(ADDRESS));
    expect([chip.takeSent(), read(0x1b)]).toEqual([[frameTo(ADDRESS)], 0xc0]);
    write(0x1b, 0);
    expect(read(0x1b)).toBe(0);
  });
});
