import { contains, overlaps } from "@plugbus/pnp-format";
import { boundsOf, conflict, type Holding } from "./holding.js";

interface Region {
  readonly holding: Holding;
  /** Sorted, and disjoint. */
  readonly children: Region[];
}

/** The claimed ranges of one address space. Claims nest inside those that are not busy. */
export class RegionTree {
  readonly #top: Region[] = [];

  /** Returns the action that gives the range back. */
  claim(holding: Holding): () => void {
    let siblings = this.#top;
    for (;;) {
      const other = siblings.find((region) => overlaps(region.holding, holding));
      if (!other) break;
      if (other.holding.busy || !contains(other.holding, holding))
        throw conflict(holding, other.holding);
      siblings = other.children;
    }
    siblings.push({ holding, children: [] });
    siblings.sort((a, b) => a.holding.start - b.holding.start);
    return () => remove(this.#top, holding);
  }

  /** In address order, each region before those inside it. */
  holdings(regions: readonly Region[] = this.#top): Holding[] {
    return regions.flatMap(({ holding, children }) => [holding, ...this.holdings(children)]);
  }

  /** The lines of /proc/ioports or /proc/iomem. */
  lines(regions: readonly Region[] = this.#top): string[] {
    return regions.flatMap(({ holding, children }) => [
      `${boundsOf(holding).join("-")} : ${holding.name}`,
      ...this.lines(children).map((line) => `  ${line}`),
    ]);
  }
}

/** What was claimed inside the region stays claimed, one level up. */
function remove(siblings: Region[], holding: Holding): void {
  const at = siblings.findIndex((region) => contains(region.holding, holding));
  const region = siblings[at];
  if (region?.holding === holding) siblings.splice(at, 1, ...region.children);
  else if (region) remove(region.children, holding);
}
