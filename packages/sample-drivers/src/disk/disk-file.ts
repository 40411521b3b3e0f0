import { KernelError, type FileCall, type FileOperations } from "@plugbus/driver-core";
import type { RequestGate } from "../support/request-gate.js";

export const SECTOR_SIZE = 512;

/** A medium of numbered sectors, as it was found when a file was opened. */
export interface Disk {
  readonly sectorCount: number;
  /** No request crosses a multiple of this many sectors. */
  readonly sectorsPerRequest: number;
  /** The result may be part of a cache, and must not be changed. */
  read(first: number, count: number): Promise<Uint8Array>;
  write(first: number, sectors: Uint8Array): Promise<void>;
}

/** The part of a read or write that one request to the disk covers. */
interface Request {
  readonly first: number;
  readonly count: number;
  /** Where the part begins in the request's sectors, and in the caller's bytes. */
  readonly inSectors: number;
  readonly inCaller: number;
  readonly length: number;
}

function* requests(disk: Disk, position: number, total: number): Generator<Request> {
  const span = disk.sectorsPerRequest * SECTOR_SIZE;
  for (let inCaller = 0; inCaller < total;) {
    const start = position + inCaller;
    const length = Math.min(total - inCaller, span - (start % span));
    const inSectors = start % SECTOR_SIZE;
    const count = Math.ceil((inSectors + length) / SECTOR_SIZE);
    yield { first: Math.floor(start / SECTOR_SIZE), count, inSectors, inCaller, length };
    inCaller += length;
  }
}

/** Makes a file of bytes, at any position and of any length, out of a disk's sectors. */
export function diskFile(disk: Disk, gate: RequestGate): FileOperations {
  const size = disk.sectorCount * SECTOR_SIZE;
  const fit = (length: number, { position }: FileCall): number =>
    Math.max(0, Math.min(length, size - position));

  async function writePart(request: Request, part: Uint8Array): Promise<void> {
    if (part.length === request.count * SECTOR_SIZE) return disk.write(request.first, part);
    const sectors = (await disk.read(request.first, request.count)).slice();
    sectors.set(part, request.inSectors);
    return disk.write(request.first, sectors);
  }

  return {
    size: () => size,

    async read(wanted, call) {
      const bytes = new Uint8Array(fit(wanted, call));
      for (const request of requests(disk, call.position, bytes.length)) {
        call.signal.throwIfAborted();
        const { first, count, inSectors, inCaller, length } = request;
        const sectors = await gate.run(call, () => disk.read(first, count));
        bytes.set(sectors.subarray(inSectors, inSectors + length), inCaller);
      }
      return bytes;
    },

    async write(bytes, call) {
      const total = fit(bytes.length, call);
      if (total === 0 && bytes.length > 0) {
        throw new KernelError("ENOSPC", `the disk ends after ${size} bytes`, { size });
      }
      for (const request of requests(disk, call.position, total)) {
        call.signal.throwIfAborted();
        const part = bytes.subarray(request.inCaller, request.inCaller + request.length);
        await gate.run(call, () => writePart(request, part));
      }
      return total;
    },
  };
}
