import { describe, expect, it } from "vitest";
import { connectNullModem } from "../src/index.js";
import { bytesOf, onBench, times } from "./bench.js";

const [DATA, IER, IIR, FCR, LCR, MCR, LSR, MSR] = [0, 1, 2, 2, 3, 4, 5, 6];

function uart(name = "uart", options = {}) {
  const bench = onBench(name, options);
  bench.write(LCR, 0x03);
  bench.write(MCR, 0x0b);
  const drain = () => {
    let text = "";
    while (bench.read(LSR) & 1) text += String.fromCharCode(bench.read(DATA));
    return text;
  };
  return { ...bench, drain };
}

describe("the 16550A", () => {
  it("has the datasheet's values after reset", () => {
    const { read } = onBench("uart", { connected: false });
    expect([IER, IIR, LCR, MCR, LSR, MSR].map((at) => read(at))).toEqual([0, 1, 0, 0, 0x60, 0]);
  });

  it("hides the divisor behind DLAB and keeps four bits of IER", () => {
    const { read, write, chip } = uart();
    write(IER, 0xf0);
    write(LCR, 0x83);
    write(0, 0x34);
    write(1, 0x12);
    expect([read(0), read(1)]).toEqual([0x34, 0x12]);
    write(LCR, 0x03);
    expect(read(IER)).toBe(0);
    expect(chip.takeSent()).toHaveLength(0);
  });

  it("sends only as many bits as the word length", () => {
    const { write, chip } = uart();
    write(DATA, 0xc1);
    write(LCR, 0x02);
    write(DATA, 0xc1);
    expect([...chip.takeSent()]).toEqual([0xc1, 0x41]);
  });

  it("loops the modem outputs to the inputs, and flags ring only as it ends", () => {
    const { read, write } = uart("uart", { connected: false });
    write(MCR, 0x1a);
    expect(read(MSR)).toBe(0x99);
    write(MCR, 0x1e);
    expect(read(MSR)).toBe(0xd0);
    write(MCR, 0x1a);
    expect(read(MSR)).toBe(0x94);
  });

  it("overruns in loopback, keeping the first 16 bytes with FIFOs and the last without", () => {
    const { read, write, drain } = uart();
    write(MCR, 0x10);
    write(DATA, ...bytesOf("ab"));
    expect(read(LSR)).toBe(0x63);
    expect(drain()).toBe("b");
    write(FCR, 0x01);
    write(DATA, ...bytesOf("0123456789abcdefXY"));
    expect([read(LSR), read(LSR)]).toEqual([0x63, 0x61]);
    expect(drain()).toBe("0123456789abcdef");
  });

  it("tells a reached trigger level from a timeout", () => {
    const { read, write, chip } = uart();
    write(FCR, 0x81);
    write(IER, 0x01);
    chip.receive(bytesOf("1234567"));
    expect(read(IIR)).toBe(0xcc);
    chip.receive(bytesOf("8"));
    expect(read(IIR)).toBe(0xc4);
    write(FCR, 0x83);
    expect(read(IIR)).toBe(0xc1);
  });

  it("reports its four causes in order of priority, each cleared its own way", () => {
    const { read, write, chip, pin } = uart();
    chip.sendBreak();
    chip.setInputs({ cts: false });
    write(IER, 0x0f);
    expect([read(IIR), read(LSR)]).toEqual([0x06, 0x71]);
    expect([read(IIR), read(DATA)]).toEqual([0x04, 0]);
    expect(read(IIR)).toBe(0x02);
    expect([read(IIR), pin.level, read(MSR)]).toEqual([0x00, true, 0xa1]);
    expect([read(IIR), pin.level]).toEqual([0x01, false]);
  });

  it("shows a break only when its character is next", () => {
    const { read, write, chip } = uart();
    write(FCR, 0x01);
    chip.receive(bytesOf("a"));
    chip.sendBreak();
    expect([read(LSR), read(DATA), read(LSR), read(DATA)]).toEqual([0xe1, 0x61, 0xf1, 0]);
  });

  it("interrupts only through OUT2, with a new edge for each byte sent", () => {
    const { write, pin } = uart();
    write(MCR, 0x03);
    write(IER, 0x02);
    expect(pin.edges).toBe(0);
    write(MCR, 0x0b);
    write(DATA, 1, 2);
    expect(pin.edges).toBe(3);
  });

  it("holds outside bytes until there is room, up to a limit", () => {
    const { chip, drain } = uart();
    expect(chip.receive(new Uint8Array(20000).fill(0x78))).toBe(16384);
    expect(drain()).toBe("x".repeat(16384));
  });

  it("keeps only the newest output when nobody collects it", () => {
    const { chip, write } = uart();
    times(16385, (index) => write(DATA, index & 0xff));
    const sent = chip.takeSent();
    expect([sent.length, sent[0]]).toEqual([16384, 1]);
  });
});

describe("the modem", () => {
  it.each([
    ["AT\r", "AT\r\r\nOK\r\n"],
    ["ate0\rATI3\r", "ate0\r\r\nOK\r\n\r\nMy modem\r\n\r\nOK\r\n"],
    ["ATE0 &C1 S0=1 DT555\r", "ATE0 &C1 S0=1 DT555\r\r\nNO DIALTONE\r\n"],
    ["ATE0V0\rAT?\rATZ\r", "ATE0V0\r0\r4\r\r\nOK\r\n"],
    ["AT?\b\r", "AT?\b\r\r\nOK\r\n"],
    ["hello\r", "hello\r"],
  ])("answers %j", (typed, answer) => {
    const { write, drain } = uart("modem", { identity: "My modem" });
    write(DATA, ...bytesOf(typed));
    expect(drain()).toBe(answer);
  });
});

describe("a serial port's version", () => {
  it.each([
    [{}, ["PNP0500"], 0x01],
    [{}, ["PNP0501", "PNP0500"], 0xc1],
    [{ version: "16450" }, [], 0x01],
    [{ version: "16550a" }, ["PNP0500"], 0xc1],
  ])("with %j and the ids %j decides on the FIFO", (options, ids, identification) => {
    const { read, write } = onBench("uart", options, ids);
    write(FCR, 0x01);
    expect(read(IIR)).toBe(identification);
  });
});

describe("the modem's settings", () => {
  it.each([
    ["ATS0=2S0?", "002 OK"],
    ["ATS7=9 Z E0 S7?", "050 OK"],
    ["AT+FCLASS=?", "0 OK"],
    ["AT+GMI;+FCLASS?", "plugbus virtual modem 0 OK"],
    ["ATQ0 V1 E0 S0=0 &C1 &D2 +FCLASS=0", "OK"],
    ["ATB1\\N3%C1", "OK"],
    ["AT+FCLASS=2", "ERROR"],
    ["ATS0=256", "ERROR"],
  ])("answer %s with %s", (line, answer) => {
    const { write, drain } = uart("modem");
    write(DATA, ...bytesOf("ATE0\r"));
    drain();
    write(DATA, ...bytesOf(`${line}\r`));
    expect(drain().trim().replace(/\s+/g, " ")).toBe(answer);
  });
});

describe("a null-modem cable", () => {
  function pair() {
    const [near, far] = [uart(), uart()];
    return { near, far, cable: connectNullModem(near.chip, far.chip) };
  }

  it("carries bytes both ways, until it is pulled", () => {
    const { near, far, cable } = pair();
    near.write(DATA, ...bytesOf("ping"));
    far.write(DATA, ...bytesOf("pong"));
    cable[Symbol.dispose]();
    near.write(DATA, 0x21);
    expect([far.drain(), near.drain()]).toEqual(["ping", "pong"]);
  });

  it("crosses the handshake lines, and passes a break", () => {
    const { near, far } = pair();
    const pins = [0x00, 0x01, 0x02].map(
      (outputs) => (near.write(MCR, outputs), far.read(MSR) & 0xf0),
    );
    near.write(LCR, 0x43);
    expect([pins, far.read(LSR) & 0x10]).toEqual([[0x00, 0xa0, 0x10], 0x10]);
  });

  it("gives framing errors when the speeds differ", () => {
    const { near, far } = pair();
    near.write(LCR, 0x83);
    near.write(0, 1);
    near.write(LCR, 0x03);
    near.write(DATA, 0x41);
    expect([far.read(LSR) & 0x09, far.read(DATA)]).toEqual([0x09, 0]);
  });

  it("does not fit a port that has one", () => {
    expect(() => connectNullModem(pair().near.chip, uart().chip)).toThrow("only one end");
  });
});
