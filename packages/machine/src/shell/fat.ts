import { KernelError } from "@plugbus/driver-core";
import { concatBytes, readNumber } from "@plugbus/pnp-format";
import type { Source } from "./streams.js";

const entrySize = 32;
const deletedMark = 0xe5;
/** The directory entries that hold a long file name have this attribute too. */
const volumeLabel = 0x08;
const folderAttribute = 0x10;
const firstCluster = 2;
const maxClusters = { fat12: 4084, fat16: 65_524 };

export interface FatEntry {
  /** The short name, such as `CHIME.WAV`. */
  readonly name: string;
  readonly isFolder: boolean;
  readonly size: number;
  readonly cluster: number;
}

export interface FatVolume {
  /** Letter case does not matter. The empty path is the root folder. */
  find(path: string): Promise<FatEntry>;
  list(folder: FatEntry): Promise<FatEntry[]>;
  read(file: FatEntry): Promise<Uint8Array>;
}

/** Reads a FAT12 or FAT16 file system that starts at the disk's first sector. */
export async function openFat(disk: Source, diskName: string): Promise<FatVolume> {
  const damage = (cause: string): KernelError => new KernelError("EIO", `${diskName}: ${cause}`);
  async function readAt(position: number, length: number): Promise<Uint8Array> {
    if (position + length > (disk.size ?? 0))
      throw damage(`it ends before byte ${position + length}`);
    await disk.seek(position);
    return disk.read(length);
  }

  const boot = (disk.size ?? 0) < 512 ? new Uint8Array(512) : await readAt(0, 512);
  const field = (offset: number, width: number): number => readNumber(boot, offset, width);
  const sectorSize = field(11, 2);
  const clusterSize = sectorSize * field(13, 1);
  const [tableStart, tableSize] = [sectorSize * field(14, 2), sectorSize * field(22, 2)];
  const [rootStart, rootSize] = [tableStart + tableSize * field(16, 1), entrySize * field(17, 2)];
  const dataStart = rootStart + Math.ceil(rootSize / sectorSize) * sectorSize;
  const volumeSize = sectorSize * (field(19, 2) || field(32, 4));
  const clusterCount = Math.floor((volumeSize - dataStart) / clusterSize);
  const entryBits = clusterCount > maxClusters.fat12 ? 16 : 12;
  const fitsTable = (firstCluster + clusterCount) * entryBits <= 8 * tableSize;
  if (!(sectorSize >= 512 && clusterCount > 0 && clusterCount <= maxClusters.fat16 && fitsTable)) {
    throw new KernelError("EINVAL", `${diskName} does not start with a FAT12 or FAT16 file system`);
  }
  const table = await readAt(tableStart, tableSize);

  async function read({ name, cluster: first, size, isFolder }: FatEntry): Promise<Uint8Array> {
    const pieces = new Map<number, Uint8Array>();
    const endMark = 2 ** entryBits - 8;
    for (let cluster = first; isFolder ? cluster < endMark : pieces.size * clusterSize < size;) {
      const index = cluster - firstCluster;
      if (index < 0 || index >= clusterCount || pieces.has(cluster)) {
        throw damage(`the chain of ${name} breaks at cluster ${cluster}`);
      }
      pieces.set(cluster, await readAt(dataStart + index * clusterSize, clusterSize));
      const bit = cluster * entryBits;
      cluster = (readNumber(table, bit >> 3, 2) >> (bit & 7)) & (2 ** entryBits - 1);
    }
    return concatBytes([...pieces.values()]).subarray(0, isFolder ? undefined : size);
  }

  const list = async (folder: FatEntry): Promise<FatEntry[]> =>
    entriesIn(await (folder.cluster === 0 ? readAt(rootStart, rootSize) : read(folder)));

  async function find(path: string): Promise<FatEntry> {
    let entry: FatEntry | undefined = { name: "/", isFolder: true, size: 0, cluster: 0 };
    for (const step of path.toUpperCase().split("/").filter(Boolean)) {
      entry = entry.isFolder ? (await list(entry)).find(({ name }) => name === step) : undefined;
      if (!entry) throw new KernelError("ENOENT", `${diskName} has no ${path}`);
    }
    return entry;
  }
  return { find, list, read };
}

function entriesIn(folder: Uint8Array): FatEntry[] {
  const entries = [];
  for (let at = 0; at < folder.length && folder[at] !== 0; at += entrySize) {
    const text = (start: number, end: number): string =>
      String.fromCharCode(...folder.subarray(at + start, at + end)).trimEnd();
    const attributes = folder[at + 11] ?? 0;
    if (folder[at] === deletedMark || attributes & volumeLabel || text(0, 1) === ".") continue;
    entries.push({
      name: [text(0, 8), text(8, 11)].filter(Boolean).join("."),
      isFolder: (attributes & folderAttribute) !== 0,
      cluster: readNumber(folder, at + 26, 2),
      size: readNumber(folder, at + 28, 4),
    });
  }
  return entries;
}
