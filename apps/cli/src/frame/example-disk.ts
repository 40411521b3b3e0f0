// The floppy of the jukebox example is computed, so that no binary has to be shipped.
import { concatBytes, numberBytes } from "@plugbus/pnp-format";

const sectorSize = 512;
/** A 1.44 MB disk has one sector a cluster, two tables of nine sectors, and a root folder of 14. */
const layout = { sectors: 2880, tables: [1, 10], root: 19, data: 33 };
const firstCluster = 2;
const endOfChain = 0xfff;
/** 1 January 1995, as DOS writes a date. */
const fileDate = (15 << 9) | (1 << 5) | 1;

const rate = 22_050;
/** In hertz: a C major chord, struck note by note. */
const notes = [523.25, 659.26, 783.99, 1046.5];
const secondsPerNote = 0.25;
const seconds = 2;

const ascii = (text: string): Uint8Array => new TextEncoder().encode(text);
const words = (...values: number[]): Uint8Array =>
  concatBytes(values.map((value) => numberBytes(value, 2)));

function chime(): Uint8Array {
  const samples = new DataView(new ArrayBuffer(2 * rate * seconds));
  for (let sample = 0; sample < rate * seconds; sample++) {
    const level = notes.reduce((sum, hertz, index) => {
      const age = sample / rate - index * secondsPerNote;
      return age < 0 ? sum : sum + Math.sin(2 * Math.PI * hertz * age) * Math.exp(-4 * age);
    }, 0);
    samples.setInt16(2 * sample, Math.round(16_000 * level), true);
  }
  const chunk = (tag: string, ...parts: ArrayLike<number>[]): Uint8Array => {
    const body = concatBytes(parts);
    return concatBytes([ascii(tag), numberBytes(body.length, 4), body]);
  };
  const [pcm, mono, bytesPerFrame, bits] = [1, 1, 2, 16];
  const rates = [rate, rate * bytesPerFrame].map((value) => numberBytes(value, 4));
  const format = chunk("fmt ", words(pcm, mono), ...rates, words(bytesPerFrame, bits));
  return chunk("RIFF", ascii("WAVE"), format, chunk("data", new Uint8Array(samples.buffer)));
}

/** A FAT12 floppy that holds CHIME.WAV. */
export function jukeboxDisk(): Uint8Array {
  const disk = new Uint8Array(layout.sectors * sectorSize);
  const put = (sector: number, ...parts: ArrayLike<number>[]): void =>
    disk.set(concatBytes(parts), sector * sectorSize);
  const file = chime();

  const [media, rootEntries, tableSectors, sectorsPerTrack, heads] = [0xf0, 224, 9, 18, 2];
  put(
    0,
    ...[[0xeb, 0xfe, 0x90], ascii("PLUGBUS "), words(sectorSize), [1], words(1), [2]],
    ...[words(rootEntries, layout.sectors), [media], words(tableSectors, sectorsPerTrack, heads)],
  );
  const [extendedSignature, serialNumber] = [0x29, numberBytes(0x1995_0101, 4)];
  disk.set(concatBytes([[extendedSignature], serialNumber, ascii("NO NAME    FAT12   ")]), 38);
  disk.set([0x55, 0xaa], sectorSize - 2);

  const clusters = Math.ceil(file.length / sectorSize);
  const links = Array.from({ length: clusters - 1 }, (_, index) => firstCluster + index + 1);
  const entries = [0xf00 | media, endOfChain, ...links, endOfChain];
  // Two entries of twelve bits share three bytes.
  const table = entries.flatMap((entry, at) =>
    at % 2 === 0 ? [numberBytes(entry | ((entries[at + 1] ?? 0) << 12), 3)] : [],
  );
  for (const sector of layout.tables) put(sector, ...table);

  const [name, unused] = [ascii("CHIME   WAV"), new Uint8Array(13)];
  put(layout.root, name, unused, words(fileDate, firstCluster), numberBytes(file.length, 4));
  put(layout.data, file);
  return disk;
}
