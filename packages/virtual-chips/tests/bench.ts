import { builtInModels, modelByName } from "../src/index.js";

/** A chip on a test bench, with a clock and a count of the edges on its interrupt pin. */
export function onBench(name, options = {}, ids = [], moreWiring = {}) {
  let now = 0;
  const timers = new Set();
  const pin = { level: false, edges: 0, resets: 0 };
  const clock = {
    now: () => now,
    delay(microseconds) {
      const end = now + microseconds;
      for (;;) {
        const [next] = [...timers].filter(({ due }) => due <= end).sort((a, b) => a.due - b.due);
        if (!next) break;
        timers.delete(next);
        now = next.due;
        next.callback();
      }
      now = end;
    },
    schedule(microseconds, callback) {
      const timer = { due: now + microseconds, callback };
      timers.add(timer);
      return { [Symbol.dispose]: () => timers.delete(timer) };
    },
  };
  const model = modelByName(builtInModels(), name, options);
  const wiring = {
    clock,
    serial: 0x12345678,
    setInterrupt(level) {
      if (level && !pin.level) pin.edges++;
      pin.level = level;
    },
    settings: () => ({ irq: 5, dma: [1, 5] }),
    resetMachine: () => pin.resets++,
    ...moreWiring,
  };
  const chip = model.create(wiring, options, ids);
  return {
    chip,
    pin,
    clock,
    read: (offset, window = 0) => chip.read8(window, offset),
    write(offset, ...values) {
      for (const value of values) chip.write8(0, offset, value);
    },
    act: (action, ...args) => model.actions[action].run(chip, args),
  };
}

/** Files in an object, by their paths. */
export function memoryFiles(contents = {}) {
  return {
    contents,
    read: (path) => contents[path].slice(),
    writer: (path) => (parts) => (contents[path] = new Uint8Array(Buffer.concat(parts))),
  };
}

/** DMA pins with `memory` behind every channel. The count runs out at its end. */
export function dmaInto(memory) {
  let position = 0;
  const request = (copy) => (channel, bytes) => {
    const piece = memory.subarray(position, position + bytes.length);
    copy(piece, bytes.subarray(0, piece.length));
    position += piece.length;
    pins.channel = channel;
    return { length: piece.length, terminalCount: piece.length > 0 && position === memory.length };
  };
  const pins = {
    toMemory: request((piece, bytes) => piece.set(bytes)),
    fromMemory: request((piece, bytes) => bytes.set(piece)),
  };
  return pins;
}

/** Bytes in which no sector equals another. */
export function pattern(length) {
  return Uint8Array.from({ length }, (_, at) => at + (at >> 9) * 7 + (at >> 17));
}

export const bytesOf = (text) => new TextEncoder().encode(text);
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
