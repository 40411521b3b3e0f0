import { describe, expect, it } from "vitest";
import { builtInModels, modelForIds } from "../src/index.js";
import { onBench } from "./bench.js";

describe("the Sound Blaster 16", () => {
  function card() {
    const bench = onBench("sb16");
    const { read, write } = bench;
    const replies = () => (read(0xe) & 0x80 ? [read(0xa), ...replies()] : []);
    const mixer = (index) => (write(4, index), read(5));
    return { ...bench, replies, mixer };
  }

  it("answers a reset and the identifying commands", () => {
    const { write, replies } = card();
    write(6, 0);
    expect(replies()).toEqual([]);
    write(6, 1, 0);
    write(0xc, 0xe1, 0xe0, 0x5a, 0xe4, 0x77, 0xe8, 0xd1, 0xd8);
    expect(replies()).toEqual([0xaa, 4, 13, 0xa5, 0x77, 0xff]);
  });

  it("plays direct samples", () => {
    const { write, act } = card();
    write(0xc, 0x10, 0x80, 0x10, 0xf2);
    expect(act("samples")).toBe("80 f2");
  });

  it("shares one line between its three interrupts, each acknowledged its own way", () => {
    const { write, read, mixer, pin, chip } = card();
    write(0xc, 0xf2, 0xf3);
    chip.write8(1, 1, 0xff);
    expect(mixer(0x82)).toBe(7);
    read(0xe);
    read(0, 1);
    expect([mixer(0x82), pin.level]).toEqual([2, true]);
    read(0xf);
    expect(pin.level).toBe(false);
  });

  it("interrupts after each block, and not while it is paused", () => {
    const { write, read, clock, pin } = card();
    write(0xc, 0x41, 0x27, 0x10, 0xc6, 0x00, 99, 0);
    clock.delay(9999);
    expect(pin.edges).toBe(0);
    clock.delay(1);
    read(0xe);
    write(0xc, 0xd0);
    clock.delay(50000);
    expect(pin.edges).toBe(1);
    write(0xc, 0xd4, 0xda);
    clock.delay(10000);
    read(0xe);
    clock.delay(50000);
    expect(pin.edges).toBe(2);
  });

  it("shows its settings, and its levels in both the old and the new registers", () => {
    const { write, mixer } = card();
    expect([mixer(0x80), mixer(0x81)]).toEqual([0x02, 0x22]);
    write(4, 0x22);
    write(5, 0x5a);
    expect([mixer(0x30), mixer(0x31), mixer(0x22)]).toEqual([0x58, 0xa8, 0x5a]);
    write(4, 0);
    write(5, 0);
    expect(mixer(0x30)).toBe(0xc0);
  });

  it.each([
    ["ADPCM", [0x75, 0xff, 0]],
    ["high-speed", [0x48, 0xff, 0, 0x91]],
  ])("interrupts after a block in %s mode", (_mode, bytes) => {
    const { write, clock, mixer } = card();
    write(0xc, 0x40, 0xa5, ...bytes);
    clock.delay(2e6);
    expect(mixer(0x82)).toBe(1);
  });

  it("sends MIDI bytes, and has a copyright text and the Pro's microphone level", () => {
    const { write, replies, act, mixer } = card();
    write(0xc, 0x38, 0xc0, 0x38, 0x05, 0xe1);
    expect([act("midi-out"), replies()]).toEqual(["c0 05", [4, 13]]);
    write(0xc, 0xe3);
    expect(String.fromCharCode(...replies())).toMatch(/^COPYRIGHT .*\0$/);
    write(4, 0x0a);
    write(5, 3);
    expect(mixer(0x0a)).toBe(3);
  });

  it("has one OPL3 behind its main and its third window", () => {
    const { write, chip } = card();
    write(2, 0x05);
    chip.write8(2, 3, 0x01);
    expect(chip.opl.register(0x105)).toBe(1);
  });
});

describe("a card's generation", () => {
  it.each([
    ["sb16", {}, ["CTL0045"], [4, 16], 0x00],
    ["sb16", {}, ["CTL0043"], [4, 16], 0x00],
    ["sb16", {}, ["CTL0031"], [4, 13], 0x00],
    ["sb16", { version: "4.05" }, [], [4, 5], 0x00],
    ["sb", {}, [], [2, 1], 0x06],
    ["sb", { version: "3.02" }, [], [3, 2], 0x00],
  ])("of %s %j %j gives its DSP and FM chip", (name, options, ids, version, fmStatus) => {
    const { read, write } = onBench(name, options, ids);
    write(0xc, 0xe1);
    expect([[read(0xa), read(0xa)], read(8)]).toEqual([version, fmStatus]);
  });

  it("is an OPL2 for the AdLib id", () => {
    const { name } = modelForIds(builtInModels(), ["PNPb005"]);
    expect(onBench(name).read(0)).toBe(0x06);
  });

  it("must be one that existed", () => {
    expect(() => onBench("sb16", { version: "3.02" })).toThrow("from 4.00 to 4.99");
  });
});

describe("the OPL3", () => {
  function opl() {
    const bench = onBench("opl3");
    return { ...bench, set: (index, value) => (bench.write(0, index), bench.write(1, value)) };
  }

  it("passes the AdLib timer test, and only once the time is up", () => {
    const { set, read, clock } = opl();
    set(2, 0xff);
    set(4, 0x21);
    clock.delay(79);
    expect(read(0)).toBe(0);
    clock.delay(1);
    expect(read(0)).toBe(0xc0);
    set(4, 0x80);
    expect(read(0)).toBe(0);
    clock.delay(80);
    expect(read(0)).toBe(0xc0);
  });

  it("flags only the timers that are not masked", () => {
    const { set, read, clock } = opl();
    set(4, 0x43);
    clock.delay(256 * 320);
    expect(read(0)).toBe(0xa0);
  });
});

describe("the MPU-401", () => {
  it("does not answer the reset that ends UART mode, but answers the next", () => {
    const { read, write } = onBench("mpu401");
    write(1, 0x3f);
    read(0);
    write(1, 0xff);
    expect(read(1) & 0x80).toBe(0x80);
    write(1, 0xff);
    expect([read(1) & 0x80, read(0)]).toEqual([0, 0xfe]);
  });

  it("passes MIDI bytes only in UART mode", () => {
    const { read, write, act, pin } = onBench("mpu401");
    write(0, 0x11);
    expect(act("midi-in", "22")).toBe("only 0 of 1 bytes were taken");
    write(1, 0x3f);
    expect([read(1) & 0xc0, read(0), read(1) & 0xc0]).toEqual([0, 0xfe, 0x80]);
    write(0, 0x90, 0x3c);
    act("midi-in", "80", "3c");
    expect([act("midi-out"), pin.level, read(0), read(0)]).toEqual(["90 3c", true, 0x80, 0x3c]);
  });
});

describe("the EMU8000", () => {
  it("passes the usual detection, and keeps each channel's registers apart", () => {
    const { chip } = onBench("emu8000");
    const point = (register, channel) => chip.write16(2, 2, (register << 5) | channel);
    const poke = (channel, value) => (point(1, channel), chip.write16(1, 0, value));
    const peek = (channel) => (point(1, channel), chip.read16(1, 0));
    expect(peek(30) & 3).toBe(0);
    poke(29, 0x59);
    poke(30, 0x20);
    expect([peek(29) & 0x7e, peek(30) & 3]).toEqual([0x58, 3]);
    point(7, 0);
    expect(chip.read16(2, 0) & 0xf).toBe(0xc);
  });

  it("shows its sample clock ticking above the pointer", () => {
    const { chip } = onBench("emu8000");
    chip.write16(2, 2, 0x3e);
    expect([chip.read16(2, 2), chip.read16(2, 2)]).toEqual([0x103e, 0x003e]);
  });
});
