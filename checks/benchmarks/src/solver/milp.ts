import { descriptorsOfSet, stepOf, type Descriptor } from "@plugbus/pnp-format";
import {
  findClashes,
  irqLine,
  needsNothing,
  type Claim,
  type Problem,
} from "@plugbus/resource-solver";
import type { ModelData } from "highs";
import { alwaysFits } from "./roomy.js";

/** What one more configured device is worth, in steps of priority. */
export function deviceWorth(problem: Problem): number {
  return 3 * problem.devices.length + 1;
}

/** A binary that puts one descriptor at one start. */
interface Use {
  readonly column: number;
  readonly device: number;
  readonly descriptor: Descriptor;
  readonly claim: Claim;
}

type Terms = readonly (readonly [column: number, coefficient: number])[];

class Builder {
  private readonly costs: number[] = [];
  private readonly rows: { terms: Terms; lower: number; upper: number }[] = [];
  private readonly known = new Set<string>();

  binary(cost = 0): number {
    return this.costs.push(cost) - 1;
  }

  row(plus: readonly number[], minus: readonly number[], lower: number, upper: number): void {
    const key = [plus, "-", minus, lower, upper].join();
    if (this.known.has(key)) return;
    this.known.add(key);
    const terms: Terms = [
      ...plus.map((c) => [c, 1] as const),
      ...minus.map((c) => [c, -1] as const),
    ];
    this.rows.push({ terms, lower, upper });
  }

  build(): ModelData {
    const { costs, rows } = this;
    const size = { numCols: costs.length, numRows: rows.length };
    const terms = rows.flatMap((row) => row.terms);
    let end = 0;
    return {
      ...size,
      colCost: costs,
      colLower: costs.map(() => 0),
      colUpper: costs.map(() => 1),
      integrality: costs.map(() => 1),
      rowLower: rows.map((row) => row.lower),
      rowUpper: rows.map((row) => row.upper),
      matrix: {
        ...size,
        format: "csr",
        starts: [0, ...rows.map((row) => (end += row.terms.length))],
        indices: terms.map(([column]) => column),
        values: terms.map(([, coefficient]) => coefficient),
      },
    };
  }
}

/**
 * The problem as a 0-1 program, as tight as it can be stated: a binary for each set and each start
 * that no reservation blocks, and one row for each maximal clique of starts that overlap. There is
 * no big-M and no pairwise row, and ranges that always fit are left out.
 * Pins, sharing and optional IRQs are not covered.
 */
export function formulate(problem: Problem): ModelData {
  const builder = new Builder();
  const uses: Use[] = [];
  problem.devices.forEach(({ options }, device) => {
    const free = (descriptor: Descriptor): Claim[] =>
      claimsOf(descriptor).filter((claim) => findClashes(claim, problem.reservations).length === 0);
    const needed = (set: number | null): Descriptor[] =>
      descriptorsOfSet(options, set).filter((descriptor) => !needsNothing(descriptor));
    const sets = (options.priorities.length > 0 ? [...options.priorities.keys()] : [null])
      .filter((set) => needed(set).every((descriptor) => free(descriptor).length > 0))
      .map((set) => {
        const priority = set === null ? 0 : (options.priorities[set] ?? 0);
        return { set, column: builder.binary(priority - deviceWorth(problem)) };
      });
    if (sets.length > 1)
      builder.row(
        sets.map(({ column }) => column),
        [],
        0,
        1,
      );

    for (const { descriptor, set } of options.entries) {
      const owners = sets.filter((owner) => set === null || set === owner.set);
      if (owners.length === 0 || needsNothing(descriptor)) continue;
      const claims = free(descriptor);
      if (alwaysFits(descriptor, claims.length, problem)) continue;
      const starts = claims.map((claim) => ({
        column: builder.binary(),
        device,
        descriptor,
        claim,
      }));
      builder.row(
        starts.map(({ column }) => column),
        owners.map(({ column }) => column),
        0,
        0,
      );
      uses.push(...starts);
    }
  });
  for (const kind of ["io", "mem", "irq", "dma"]) {
    addCliques(
      builder,
      uses.filter((use) => use.claim.kind === kind),
    );
  }
  return builder.build();
}

function claimsOf(descriptor: Descriptor): Claim[] {
  const { kind } = descriptor;
  if (kind === "irq" || kind === "dma") {
    const values = kind === "irq" ? descriptor.lines.map(irqLine) : descriptor.channels;
    return [...new Set(values)].map((start) => ({ kind, start, size: 1 }));
  }
  const { min, max, size } = descriptor;
  const step = stepOf(descriptor);
  const length = step === 0 ? 1 : Math.floor((max - min) / step) + 1;
  const decode = kind === "io" ? descriptor.decode : 16;
  return Array.from({ length }, (_, index) => ({ kind, start: min + index * step, size, decode }));
}

/** Sweeps upwards; the ranges that are open just before one closes form a maximal clique. */
function addCliques(builder: Builder, uses: readonly Use[]): void {
  const top = uses.reduce((highest, { claim }) => Math.max(highest, claim.start + claim.size), 0);
  const events = uses.flatMap((use) => {
    const { start, size, decode } = use.claim;
    const copies = decode === 10 && start + size <= 0x400 ? Math.ceil((top - start) / 0x400) : 1;
    return Array.from({ length: copies }, (_, copy) => [
      { at: start + copy * 0x400, opens: true, use, alias: copy > 0 },
      { at: start + copy * 0x400 + size, opens: false, use, alias: copy > 0 },
    ]).flat();
  });
  events.sort((a, b) => a.at - b.at || Number(a.opens) - Number(b.opens));
  const open = { direct: new Set<Use>(), aliases: new Set<Use>() };
  let hasGrown = false;
  for (const { opens, use, alias } of events) {
    if (hasGrown && !opens) addClique(builder, [...open.direct], [...open.aliases]);
    hasGrown = opens;
    open[alias ? "aliases" : "direct"][opens ? "add" : "delete"](use);
  }
}

/** A device may lie on its own alias, so one that is there both ways gets a binary of its own. */
function addClique(builder: Builder, direct: readonly Use[], aliases: readonly Use[]): void {
  const all = [...direct, ...aliases];
  if (direct.length === 0 || all.every((use) => use.descriptor === all[0]?.descriptor)) return;
  const columns = [...new Set(all.map((use) => use.device))].flatMap((device) => {
    const ways = [direct, aliases].map((some) =>
      some.filter((use) => use.device === device).map((use) => use.column),
    );
    if (ways.some((way) => way.length === 0)) return ways.flat();
    const isThere = builder.binary();
    for (const way of ways) builder.row(way, [isThere], -1, 0);
    return [isThere];
  });
  builder.row(columns, [], 0, 1);
}
