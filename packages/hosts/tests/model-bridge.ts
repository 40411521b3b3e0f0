// The far end of the cable as protocol.ts describes it, on a line with a clock of its own, so that
// time-outs cost nothing. checks/qemu runs the real program.
import { numberBytes, readNumber } from "@plugbus/pnp-format";
import { encodeFrame, FrameDecoder, FrameKind, Operation } from "../src/bridge/protocol.js";

function runOperations({ ports, memory, clock }, bytes) {
  const results = [];
  let at = 0;
  const take = (size) => readNumber(bytes, (at += size) - size, size);
  while (at < bytes.length) {
    const [code, operand] = [take(1), take(2)];
    for (const width of [8, 16, 32]) {
      if (code === Operation.write[width]) ports[`write${width}`](operand, take(width / 8));
      if (code !== Operation.read[width]) continue;
      results.push(...numberBytes(ports[`read${width}`](operand), width / 8));
    }
    if (code === Operation.requireBits && !(results.at(-1) & operand)) break;
    if (code === Operation.delay) clock.delay(operand / 1.193182);
    if (code !== Operation.readMemory && code !== Operation.writeMemory) continue;
    const [address, length] = [operand * 16 + take(2), take(2)];
    if (code === Operation.readMemory) results.push(...memory.read(address, length));
    else memory.write(address, bytes.subarray(at, (at += length)));
  }
  return results;
}

/** `damage` sees the bytes that travel either way, and returns those that arrive. */
export function lineTo(host, { widest = 32, version = 1 } = {}) {
  const decoder = new FrameDecoder();
  let last;
  let waiting = [];
  let time = 0;

  function answer({ kind, sequence, data }) {
    const reply = (kind, data) => ({ kind, sequence, data: Uint8Array.from(data) });
    if (kind === FrameKind.hello) return reply(FrameKind.welcome, [version, widest, 0xf8, 0x03]);
    if (sequence === last?.sequence) return last;
    if (!last || sequence !== ((last.sequence + 1) & 0xffff)) return reply(FrameKind.refused, []);
    return reply(FrameKind.results, runOperations(host, data));
  }

  const line = {
    name: "cable",
    baud: 115_200,
    damage: (bytes) => bytes,
    restart: () => (last = undefined),
    send(bytes) {
      for (const frame of decoder.push(Uint8Array.from(line.damage([...bytes])))) {
        waiting.push(...line.damage([...encodeFrame((last = answer(frame)))]));
      }
    },
    receive() {
      const bytes = Uint8Array.from(waiting);
      waiting = [];
      time += 50;
      return bytes;
    },
    now: () => time,
    [Symbol.dispose]() {},
  };
  return line;
}
