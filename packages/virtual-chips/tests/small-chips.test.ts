import { describe, expect, it } from "vitest";
import { onBench } from "./bench.js";

describe("the floppy controller", () => {
  function controller() {
    const bench = onBench("floppy");
    const result = () => (bench.read(4) === 0xd0 ? [bench.read(5), ...result()] : []);
    return { ...bench, run: (...bytes) => (bench.write(5, ...bytes), result()) };
  }

  it("is deaf until it leaves reset, and then reports four drives", () => {
    const { run, read, write, pin } = controller();
    expect([read(4), run(0x10)]).toEqual([0, []]);
    write(2, 0x0c);
    expect([pin.level, read(4)]).toEqual([true, 0x80]);
    expect([8, 8, 8, 8, 8].flatMap((each) => run(each))).toEqual([
      0xc0, 0, 0xc1, 0, 0xc2, 0, 0xc3, 0, 0x80,
    ]);
    expect([pin.level, run(0x10), run(0x18)]).toEqual([false, [0x90], [0x80]]);
  });

  it("seeks, and finds no disk", () => {
    const { run, write, pin } = controller();
    write(2, 0x0c);
    [8, 8, 8, 8].forEach((each) => run(each));
    expect([run(0x0f, 1, 40), pin.level, run(8), run(4, 1)]).toEqual([
      [],
      true,
      [0x21, 40],
      [0x29],
    ]);
    expect(run(0xe6, 0, 0, 0, 1, 2, 18, 0x1b, 0xff)).toEqual([0x40, 1, 0, 0, 0, 1, 2]);
    expect([pin.edges, pin.level]).toEqual([3, false]);
  });

  it("seeks relative to where the head is, and not past track 0", () => {
    const { run, write } = controller();
    write(2, 0x1c);
    [8, 8, 8, 8].forEach((each) => run(each));
    const seek = (opcode, steps) => (run(opcode, 0, steps), run(8));
    expect([seek(0x0f, 10), seek(0xcf, 5), seek(0x8f, 3), seek(0x8f, 20)]).toEqual([
      [0x20, 10],
      [0x20, 15],
      [0x20, 12],
      [0x70, 0],
    ]);
  });

  it("keeps its FIFO settings through a software reset only when locked", () => {
    const { run, write } = controller();
    write(2, 0x04);
    const afterReset = () => (run(0x13, 0, 0x0a, 0), write(4, 0x80), run(0x0e)[8]);
    expect(afterReset()).toBe(0x20);
    expect(run(0x94)).toEqual([0x10]);
    expect(afterReset()).toBe(0x0a);
  });
});

describe("the parallel port", () => {
  it("prints on a strobe and acknowledges, unless the paper is out", () => {
    const { write, read, act, pin } = onBench("parallel");
    const print = (byte) => (write(0, byte), write(2, 0x1d, 0x1c));
    print(0x41);
    act("paper", "out");
    print(0x42);
    expect([act("printed"), pin.edges, read(0), read(1) & 0xa8]).toEqual(["A", 1, 0x42, 0x20]);
  });

  it("floats its status without a printer and its data as an input", () => {
    const { write, read } = onBench("parallel", { printer: false });
    write(2, 0x20);
    expect([read(0), read(1)]).toEqual([0xff, 0x7f]);
  });
});

describe("the game port", () => {
  it("times each axis by its position and reads buttons low", () => {
    const { write, read, act, clock } = onBench("gameport");
    act("move", "0", "0");
    act("move", "1", "1");
    act("press", "1");
    write(0, 0);
    const after = (microseconds) => (clock.delay(microseconds), read(0));
    expect([0, 24, 550, 550].map(after)).toEqual([0xdf, 0xde, 0xd2, 0xd0]);
  });

  it("never times out without a joystick", () => {
    const { write, read, clock } = onBench("gameport", { joystick: false });
    write(0, 0);
    clock.delay(1e6);
    expect(read(0)).toBe(0xff);
  });

  it.each([
    ["4", "0"],
    ["0", "2"],
    ["x", "0"],
  ])("refuses to move %s to %s", (...args) => {
    expect(() => onBench("gameport").act("move", ...args)).toThrow(
      /must be from|expected a number/,
    );
  });
});

describe("the digital I/O card", () => {
  it("drives outputs, reads inputs and interrupts on an enabled change", () => {
    const { write, read, act, chip, pin } = onBench("dio");
    write(0, 0x5a);
    write(3, 0x01);
    write(4, 0x03);
    chip.setInputs(0, 1);
    chip.setInputs(2, 2);
    expect([pin.level, read(0), read(2), read(7)]).toEqual([false, 0x5a, 2, 0xd1]);
    chip.setInputs(1, 3);
    expect([pin.level, read(5)]).toEqual([true, 0x02]);
    write(5, 0x02);
    expect([pin.level, act("outputs")]).toEqual([false, "0: 0x5a\n1: input\n2: input"]);
  });
});

describe("the watchdog", () => {
  it("pulls reset once, a full timeout after the last ping", () => {
    const { write, read, clock, pin } = onBench("watchdog");
    write(2, 5);
    write(1, 1);
    clock.delay(4e6);
    write(3, 0);
    clock.delay(4e6);
    expect([pin.resets, read(3)]).toEqual([0, 1]);
    clock.delay(60e6);
    expect([pin.resets, read(1)]).toEqual([1, 0x80]);
  });

  it("can be stopped, and runs again from a restored state", () => {
    const { write, clock, pin, chip } = onBench("watchdog");
    write(1, 1);
    const running = chip.save();
    write(1, 0);
    clock.delay(61e6);
    expect(pin.resets).toBe(0);
    chip.restore(running);
    clock.delay(0);
    expect(pin.resets).toBe(1);
  });
});
