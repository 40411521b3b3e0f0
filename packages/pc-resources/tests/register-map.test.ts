import { expect, test } from "vitest";
import { RegisterMap } from "../src/index.js";

const STATUS = 9;

function setUp() {
  const accesses = [];
  const map = new RegisterMap({
    read: (register) => (accesses.push(`read ${register}`), 0xf0),
    write: (register, value) => accesses.push(`${register}=${value.toString(16)}`),
    isVolatile: (register) => register === STATUS,
  });
  return { map, accesses };
}

test("only volatile registers are read twice, and an update that changes nothing is free", () => {
  const { map, accesses } = setUp();
  for (const register of [1, 1, STATUS, STATUS]) map.read(register);
  map.update(1, 0x30, 0xff);
  map.update(1, 0x11, 0x01);
  expect(accesses).toEqual(["read 1", "read 9", "read 9", "1=e1"]);
});

test("a suspended chip is left alone, and gets back at resume what was written", () => {
  const { map, accesses } = setUp();
  map.read(1);
  map.write(3, 0x33);
  map.write(STATUS, 1);
  accesses.length = 0;
  map.suspend();
  map.write(2, 0x22);
  expect([map.read(1), map.read(2), accesses]).toEqual([0xf0, 0x22, []]);
  expect(() => map.read(4)).toThrow("register 0x4 is not cached");
  expect(() => map.write(STATUS, 0)).toThrow("its chip is suspended");
  map.resume();
  expect(accesses).toEqual(["3=33", "2=22"]);
});
