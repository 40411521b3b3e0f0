import { type MachineDescription, readDescription } from "@plugbus/machine-description";
import { hexBytes } from "@plugbus/pnp-format";
import { corpusBytes, corpusTable } from "@plugbus/test-corpus";
import fc from "fast-check";
import { generateCards } from "./generated-cards.js";

export interface NamedMachine {
  readonly name: string;
  readonly machine: MachineDescription;
}

/** `isapnp` is that key of a description; its files are the corpus's images. */
export function machineWith(isapnp: readonly object[]): MachineDescription {
  const readFile = (name: string): Uint8Array => corpusBytes("roms", name);
  return readDescription(JSON.stringify({ version: 1, isapnp }), { readFile });
}

function undamagedImages(): { file: string; id: string }[] {
  return corpusTable("roms", "index.tsv")
    .filter((row) => row["id checksum ok"] === "yes" && row["data checksum ok"] === "yes")
    .map((row) => ({ file: row.file ?? "", id: row["vendor id"] ?? "" }));
}

function ofImages(images: readonly { file: string }[]): NamedMachine {
  return {
    name: images.map(({ file }) => file).join(" + "),
    machine: machineWith(images.map(({ file }) => ({ rom: file }))),
  };
}

export function eachImageAlone(): NamedMachine[] {
  return undamagedImages().map((image) => ofImages([image]));
}

/**
 * Every undamaged image, dealt out in a seeded order to machines of up to `size` cards. Two dumps
 * of one model may have the same identifier, and so never share a machine.
 */
export function imagesTogether(size: number, seed: number): NamedMachine[] {
  const images = undamagedImages();
  const order = fc.shuffledSubarray(images, { minLength: images.length });
  const groups: (typeof images)[] = [];
  for (const image of fc.sample(order, { seed, numRuns: 1 }).flat()) {
    const group = groups.find(
      (each) => each.length < size && each.every(({ id }) => id !== image.id),
    );
    if (group) group.push(image);
    else groups.push([image]);
  }
  return groups.map(ofImages);
}

export function generatedMachines(count: number, firstSeed: number): NamedMachine[] {
  return Array.from({ length: count }, (_, index) => ({
    name: `generated cards, seed ${firstSeed + index}`,
    machine: machineWith(generateCards(firstSeed + index).map((rom) => ({ hex: hexBytes(rom) }))),
  }));
}
