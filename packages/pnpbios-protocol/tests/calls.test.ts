import { BiosStatus, byteSum, encodeBiosNode } from "@plugbus/pnp-format";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { enumerateNodes, PnpBios } from "../src/index.js";

function header({ version = 0x10, length = 0x21, sumError = 0 } = {}) {
  const bytes = new Uint8Array(0x21);
  bytes.set([...Buffer.from("$PnP"), version, length]);
  bytes[8] = sumError - byteSum(bytes);
  return bytes;
}

function hostWith(headers, call) {
  const memory = new Uint8Array(0x100100).fill(0xff);
  for (const [address, bytes] of headers) memory.set(bytes, address);
  return {
    memory: { read: (address, length) => memory.slice(address, address + length) },
    bios: { call: (_entry, args) => call(...args) },
  };
}

/** A BIOS whose answer to "get node" is looked up by handle: a status, or [handle, next]. */
function biosWith(count, answers) {
  const host = hostWith([[0xf0000, header()]], (number, first, second) => {
    if (number === 0) {
      first.set([count, 0xaa]);
      second.set([18, 0]);
      return BiosStatus.success;
    }
    const answer = answers[first[0]] ?? BiosStatus.invalidHandle;
    if (typeof answer === "number") return answer;
    const streams = { allocated: [], possible: [], compatible: [] };
    const [handle, next] = answer;
    second.set(encodeBiosNode({ handle, id: "TST0001", type: [0, 0, 0], flags: 3, ...streams }));
    first[0] = next;
    return BiosStatus.success;
  });
  return PnpBios.find(host);
}

function enumerate(count, answers) {
  const list = enumerateNodes(biosWith(count, answers), "current");
  const handles = (items) => items.map(({ handle }) => handle);
  return { count: list.count, nodes: handles(list.nodes), failures: handles(list.failures) };
}

describe("finding the BIOS", () => {
  it("passes over bad headers, says why, and takes the first good one", () => {
    const skipped = [];
    const host = hostWith([
      [0xf0008, header()],
      [0xf1000, header({ length: 0 })],
      [0xf2000, header({ sumError: 1 })],
      [0xf3000, header({ version: 0x09 })],
      [0xf4000, header()],
      [0xf5000, header()],
    ]);
    expect(PnpBios.find(host, (_, flaw) => skipped.push(flaw)).installation.address).toBe(0xf4000);
    expect(skipped).toEqual([
      "its length is 0",
      "its checksum is wrong",
      "version 0x09 is older than 1.0",
    ]);
  });

  it("looks from 0xf0000 up to 0xffff0", () => {
    const at = (address) => PnpBios.find(hostWith([[address, header()]])) !== undefined;
    expect([0xeffd0, 0xf0000, 0xfffe0, 0xffff0].map(at)).toEqual([false, true, true, false]);
  });
});

describe("enumeration", () => {
  it("trusts only the low byte of the count", () => {
    expect(enumerate(1, { 0: [3, 0xff] })).toEqual({ count: 1, nodes: [3], failures: [] });
  });

  it("finds the chain again after a node that fails", () => {
    const answers = { 0: [0, 4], 4: BiosStatus.hardwareError, 9: [9, 0xff] };
    expect(enumerate(3, answers)).toMatchObject({ nodes: [0, 9], failures: [4] });
  });

  it("names a failing first node once, by its own handle", () => {
    const answers = { 0: BiosStatus.hardwareError, 2: BiosStatus.hardwareError, 3: [3, 0xff] };
    expect(enumerate(2, answers)).toMatchObject({ nodes: [3], failures: [2] });
  });

  it("goes on past a next handle that does not rise", () => {
    expect(enumerate(3, { 0: [0, 5], 5: [5, 0], 6: [6, 0xff] }).nodes).toEqual([0, 5, 6]);
  });

  it("ends with rising handles, whatever the BIOS answers", () => {
    const byte = fc.oneof(fc.nat(12), fc.nat(255));
    const answer = fc.oneof(fc.tuple(byte, byte), fc.integer({ min: 1, max: 255 }));
    const property = fc.property(byte, fc.array(answer), (count, answers) => {
      const { nodes } = enumerate(count, answers);
      expect(nodes).toEqual([...new Set(nodes)].sort((a, b) => a - b));
    });
    fc.assert(property, { seed: 9, numRuns: 100 });
  });
});

describe("a failing call", () => {
  it("is EIO, and says what the status means", () => {
    const bios = PnpBios.find(hostWith([[0xf0000, header()]], () => BiosStatus.setFailed));
    expect(() => bios.setNode(1, new Uint8Array(18), "current")).toThrow(
      expect.objectContaining({
        code: "EIO",
        status: 0x85,
        message: "set_dev_node: the resources could not be set (status 0x85)",
      }),
    );
  });
});
