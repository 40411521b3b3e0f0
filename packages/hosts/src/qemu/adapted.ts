import type { Backend } from "../real-time/backend.js";
import type { Qtest } from "./qtest.js";
import type { QemuSetup } from "./setup.js";

/**
 * QEMU as the kernel sees it: forwarded ports are where the description has them, and the WAV taps
 * hear of an interrupt before its handler can refill a buffer.
 */
export function adapted(qtest: Qtest, { forwardedPorts, taps }: QemuSetup): Backend {
  return {
    name: qtest.name,
    memory: qtest.memory,
    wait: (microseconds) => qtest.wait(microseconds),
    read(port, width) {
      for (const tap of taps) tap.hear(port);
      return qtest.read(forwardedPorts.get(port) ?? port, width);
    },
    write(port, width, value) {
      for (const tap of taps) tap.hear(port, value & 0xff);
      qtest.write(forwardedPorts.get(port) ?? port, width, value);
    },
    takeEdges() {
      const edges = qtest.takeEdges();
      for (const tap of taps) tap.hearEdges(edges, qtest.memory);
      return edges;
    },
  };
}
