// How often `rom repair` gets a card back after seeded random bit flips, and how often its verdict
// is wrong. Arguments: trials for each number of flips, and the seed.
import { checkImage, isDamaged, loadImage, repairImage } from "@plugbus/card-image";
import type { CardImage, Repair } from "@plugbus/card-image";
import { readCard } from "@plugbus/pnp-format";
import { corpusBytes, corpusFiles, hasCorpus } from "@plugbus/test-corpus";

const trials = Number(process.argv[2] ?? 100);
let state = Number(process.argv[3] ?? 1);

function randomBelow(limit: number): number {
  state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
  return Math.floor((state / 2 ** 32) * limit);
}

/** Flips distinct bits of the identifier and the tags. */
function damage(image: CardImage, flips: number): CardImage {
  const { end } = readCard(image.bytes.subarray(image.headerLength));
  const bits = new Set<number>();
  while (bits.size < flips) bits.add(8 * image.headerLength + randomBelow(8 * end));
  const bytes = image.bytes.slice();
  for (const bit of bits) bytes[bit >> 3] = (bytes[bit >> 3] ?? 0) ^ (1 << (bit & 7));
  return loadImage(bytes, { file: "damaged" });
}

function measure(healthy: readonly CardImage[], flips: number): Record<string, string | number> {
  const results: { repair: Repair; right: boolean; listed: boolean }[] = [];
  const started = process.cpuUsage().user;
  for (let trial = 0; trial < trials; trial++) {
    const original = healthy[trial % healthy.length];
    if (!original) continue;
    const isOriginal = ({ image }: { image: CardImage }): boolean =>
      Buffer.compare(image.bytes, original.bytes) === 0;
    const repair = repairImage(damage(original, flips));
    results.push({ repair, right: isOriginal(repair), listed: repair.candidates.some(isOriginal) });
  }
  const count = (verdict: Repair["verdict"]): string => {
    const given = results.filter(({ repair }) => repair.verdict === verdict);
    return `${given.length} (${given.filter(({ right }) => !right).length} wrong)`;
  };
  return {
    flips,
    trials,
    restored: results.filter(({ right }) => right).length,
    "among candidates": results.filter(({ listed }) => listed).length,
    likely: count("likely"),
    unsure: count("unsure"),
    failed: results.filter(({ repair }) => repair.verdict === "failed").length,
    unnoticed: results.filter(({ repair }) => repair.verdict === "undamaged").length,
    "CPU ms each": Math.round((process.cpuUsage().user - started) / 1000 / trials),
  };
}

if (!hasCorpus) throw new Error("This benchmark needs the corpus; set PLUGBUS_CORPUS.");
const healthy = corpusFiles("roms", ".bin")
  .map((file) => loadImage(corpusBytes("roms", file), { file }))
  .filter((image) => !isDamaged(checkImage(image)));
console.log(`${healthy.length} healthy images`);
console.table([1, 2, 3].map((flips) => measure(healthy, flips)));
