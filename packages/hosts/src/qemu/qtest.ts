import type { MemoryIo } from "@plugbus/host-io";
import { HostError } from "../errors.js";
import { sleep, type Backend, type Width } from "../real-time/backend.js";
import type { QemuProcess } from "./process.js";

export const RAM_MIB = 16;
export const ROM = { start: 0xf_0000, size: 0x1_0000 } as const;
/** Elsewhere QEMU reads as 0, where a PC's bus reads as 0xff. */
const POPULATED = [
  { start: 0, end: 0xa_0000 },
  { start: ROM.start, end: RAM_MIB << 20 },
];
/** In base64 this still fits a pipe, so that a write to a QEMU that has hung cannot block. */
const MEMORY_CHUNK = 0x2000;
const WIDTH_LETTERS = { 8: "b", 16: "w", 32: "l" };

/** QEMU's test protocol: one line asks, one answers, and lines about interrupts come unasked. */
export class Qtest implements Backend {
  readonly name = "QEMU";
  /** How many edges there have been, leaving out the timer's, which never stop. */
  deviceEdges = 0;
  requests = 0;
  readonly #qemu: QemuProcess;
  #pendingEdges = 0;

  constructor(qemu: QemuProcess) {
    this.#qemu = qemu;
    // At the I/O APIC each line has its own number. At the master 8259, 8 to 15 would all be 2.
    this.#ask("irq_intercept_in ioapic");
  }

  readonly read = (port: number, width: Width): number =>
    Number(this.#ask(`in${WIDTH_LETTERS[width]} ${port}`));

  readonly write = (port: number, width: Width, value: number): void =>
    void this.#ask(`out${WIDTH_LETTERS[width]} ${port} ${value}`);

  readonly memory: MemoryIo = {
    read: (address, length) => {
      const bytes = new Uint8Array(length).fill(0xff);
      for (const { start, size } of populatedChunks(address, length)) {
        bytes.set(Buffer.from(this.#ask(`b64read ${start} ${size}`), "base64"), start - address);
      }
      return bytes;
    },
    write: (address, bytes) => {
      for (const { start, size } of populatedChunks(address, bytes.length)) {
        const data = Buffer.from(bytes.subarray(start - address, start - address + size));
        this.#ask(`b64write ${start} ${size} ${data.toString("base64")}`);
      }
    },
  };

  wait(microseconds: number): void {
    sleep(microseconds);
    // Any request will do to collect the interrupts that came before its answer.
    this.#ask("endianness");
  }

  takeEdges(): number {
    const edges = this.#pendingEdges;
    this.#pendingEdges = 0;
    return edges;
  }

  #ask(request: string): string {
    this.requests++;
    this.#qemu.send(request);
    for (;;) {
      const reply = this.#qemu.receive();
      if (reply.startsWith("OK")) return reply.slice("OK ".length);
      if (reply.startsWith("IRQ raise ")) this.#noteEdge(Number(reply.slice("IRQ raise ".length)));
      else if (/^(FAIL|ERR)/.test(reply)) {
        throw new HostError("EINVAL", `QEMU refused "${request.slice(0, 40)}": ${reply}`);
      }
    }
  }

  #noteEdge(line: number): void {
    this.#pendingEdges |= 1 << line;
    if (line !== 0) this.deviceEdges++;
  }
}

function* populatedChunks(
  address: number,
  length: number,
): Generator<{ start: number; size: number }> {
  for (const region of POPULATED) {
    const end = Math.min(region.end, address + length);
    for (let start = Math.max(region.start, address); start < end; start += MEMORY_CHUNK) {
      yield { start, size: Math.min(MEMORY_CHUNK, end - start) };
    }
  }
}
