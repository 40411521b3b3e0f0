/** The most bytes that a chip holds for, or from, the outside world. */
export const BYTE_QUEUE_LIMIT = 16384;

/** Adds to a record of output. When nobody collects it, the oldest entries go. */
export function record<Item>(log: Item[], item: Item, limit: number = BYTE_QUEUE_LIMIT): void {
  if (log.length >= limit) log.shift();
  log.push(item);
}

/** Adds as much input as fits, and returns how many bytes that was. */
export function enqueue(queue: number[], bytes: Uint8Array): number {
  const accepted = bytes.subarray(0, Math.max(0, BYTE_QUEUE_LIMIT - queue.length));
  for (const byte of accepted) queue.push(byte);
  return accepted.length;
}

export function takeBytes(queue: number[]): Uint8Array {
  return Uint8Array.from(queue.splice(0));
}
