import { concatBytes, encodeIdentifier, encodeTags, identifierBit } from "@plugbus/pnp-format";
import { describe, expect, test } from "vitest";
import {
  checkPortRange,
  IsaPnpWire,
  isolateCard,
  isReadPort,
  numberCards,
  readCardImage,
  readPortCandidates,
} from "../src/index.js";

const IDENTIFIER = encodeIdentifier("TST0100", 0x1234);

/** A wire whose reads are answered by `answer(selectedRegister, writesSoFar)`. */
function wireAnswering(answer) {
  const state = { register: 0, writes: [], time: 0 };
  const ports = {
    read8: (port) => answer(state.register, state.writes, port),
    write8: (port, value) =>
      port === 0x279 ? (state.register = value) : state.writes.push([state.register, value]),
  };
  const clock = { delay: (microseconds) => (state.time += microseconds) };
  return { wire: new IsaPnpWire({ ports, clock }, 0x213), state };
}

/** Sends the identifier in every round, like a card that never takes a number. */
function endlessIsolation() {
  let reads = 0;
  return () => {
    const step = reads++ % 144;
    return identifierBit(IDENTIFIER, step >> 1) ? [0x55, 0xaa][step & 1] : 0xff;
  };
}

test("the read ports are tried in Linux's order, clear of where an NE2000 may be", () => {
  expect(readPortCandidates()).toEqual([0x213, 0x233, 0x253, 0x273, 0x393, 0x3b3, 0x3d3, 0x3f3]);
  expect([0x203, 0x3ff, 0x1ff, 0x403, 0x212].map(isReadPort)).toEqual([
    true,
    true,
    false,
    false,
    false,
  ]);
});

test("numbers are stored high byte first, up to 32 bits", () => {
  const { wire, state } = wireAnswering((register, writes) => new Map(writes).get(register));
  wire.writeNumber(0x76, 4, 0xf0e0d0c0);
  expect(state.writes[0]).toEqual([0x76, 0xf0]);
  expect(wire.readNumber(0x76, 4)).toBe(0xf0e0d0c0);
});

test("the cards are sent back to wait for the key even when an action fails", () => {
  const { wire, state } = wireAnswering(() => 0xff);
  expect(() => wire.withKey(() => JSON.parse(""))).toThrow();
  expect(state.writes).toEqual([
    [2, 2],
    [2, 2],
  ]);
});

describe("isolation", () => {
  test("gives the identifier, shows each bit, and lets the cards keep up", () => {
    const { wire, state } = wireAnswering(endlessIsolation());
    const bits = [];
    expect(isolateCard(wire, (bit) => bits.push(bit))).toEqual({
      identifier: IDENTIFIER,
      disturbed: false,
    });
    expect(bits.map(({ value }) => value)).toEqual(
      bits.map((_, at) => identifierBit(IDENTIFIER, at)),
    );
    expect(state.time).toBe(1000 + 72 * 250);
  });

  test.each([
    ["an empty bus", 0xff, false],
    ["another device", 0x00, true],
    ["a device that happens to read 0x55", 0x55, true],
  ])("finds no card on %s", (_, value, disturbed) => {
    expect(isolateCard(wireAnswering(() => value).wire)).toEqual({
      identifier: undefined,
      disturbed,
    });
  });

  test("ends though a card never takes its number", () => {
    const { cards } = numberCards(wireAnswering(endlessIsolation()).wire, { taken: new Set([1]) });
    expect(cards).toEqual([{ csn: 2, identifier: IDENTIFIER }]);
  });
});

describe("resource data", () => {
  const image = concatBytes([
    IDENTIFIER,
    encodeTags([{ type: "logical-device", id: "TST0001", flags: 0 }]),
  ]);

  test("is read from a slow card, up to the end tag and no further", () => {
    const bytes = [...image, 0x42];
    let polls = 0;
    const { wire } = wireAnswering((register) =>
      register === 5 ? Number(++polls % 3 === 0) : bytes.shift(),
    );
    expect(readCardImage(wire, 1)).toEqual(image);
    expect(bytes).toEqual([0x42]);
  });

  test("ends soon when the card stops in the middle of a long tag", () => {
    const bytes = [...IDENTIFIER, 0x82, 0x00, 0xf0];
    const { wire, state } = wireAnswering((register) =>
      register === 5 ? Math.sign(bytes.length) : bytes.shift(),
    );
    expect(readCardImage(wire, 1).subarray(0, 9)).toEqual(IDENTIFIER);
    expect(state.time).toBe(2000);
  });

  test("is absent where no card has the number", () => {
    expect(readCardImage(wireAnswering(() => 0xff).wire, 1)).toBeUndefined();
  });
});

test("the range check names the first spoilt port, and is switched off afterwards", () => {
  const { wire, state } = wireAnswering(
    (_, writes, port) => (writes.at(-1)[1] === 3 ? 0x55 : 0xaa) & (port === 0x305 ? 0x7f : 0xff),
  );
  expect(checkPortRange(wire, 0x300, 4)).toBeUndefined();
  expect(checkPortRange(wire, 0x300, 8)).toEqual({ port: 0x305, expected: 0xaa, actual: 0x2a });
  expect(state.writes.at(-1)).toEqual([0x31, 0]);
});
