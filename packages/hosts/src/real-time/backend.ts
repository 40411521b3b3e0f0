import type { MemoryIo } from "@plugbus/host-io";

export type Width = 8 | 16 | 32;

/** Raw access to hardware that runs in real time. `hostOn` makes a `Host` of it. */
export interface Backend {
  /** What messages call it, such as "the port device". */
  readonly name: string;
  readonly memory: MemoryIo;
  readonly read: (port: number, width: Width) => number;
  readonly write: (port: number, width: Width, value: number) => void;
  /** Lets at least this much real time pass before the next access. 0 finishes queued writes. */
  wait(microseconds: number): void;
  /** The lines that have risen since the last call, as a bit mask. Left out, none can be heard. */
  takeEdges?(): number;
}

const neverSignalled = new Int32Array(new SharedArrayBuffer(4));

/** Blocks the thread, since port accesses and delays are synchronous. */
export function sleep(microseconds: number): void {
  if (microseconds > 0) Atomics.wait(neverSignalled, 0, 0, microseconds / 1000);
}

export function allOnes(width: Width): number {
  return 2 ** width - 1;
}
