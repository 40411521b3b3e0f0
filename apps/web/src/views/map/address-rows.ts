import type { MapEntry } from "@plugbus/machine";

const ALIAS_STEP = 0x400;

export interface Segment {
  readonly entry: MapEntry;
  readonly start: number;
  readonly end: number;
  readonly isAlias: boolean;
  /** Segments that overlap are drawn one below the other. */
  readonly lane: number;
}

export interface AddressRow {
  readonly start: number;
  readonly segments: readonly Segment[];
  readonly lanes: number;
  /** The starts of the following rows that look just the same. */
  readonly repeats: number[];
}

export interface AddressSpace {
  readonly rowSize: number;
  /** The stretch that is drawn even where it is empty. */
  readonly from: number;
  readonly to: number;
}

function rowAt(entries: readonly MapEntry[], start: number, rowSize: number): AddressRow {
  const segments = entries
    .map((entry) => {
      const shift = entry.aliased ? start - (start % ALIAS_STEP) : 0;
      const [from, to] = [entry.start + shift, entry.start + shift + entry.size];
      return {
        entry,
        start: Math.max(from, start),
        end: Math.min(to, start + rowSize),
        isAlias: shift > 0,
      };
    })
    .filter((segment) => segment.start < segment.end)
    .sort((a, b) => Number(a.isAlias) - Number(b.isAlias) || a.start - b.start);
  const placed: Segment[] = [];
  for (const segment of segments) {
    const rivals = placed.filter(({ start, end }) => start < segment.end && segment.start < end);
    let lane = 0;
    while (rivals.some((rival) => rival.lane === lane)) lane++;
    placed.push({ ...segment, lane });
  }
  return {
    start,
    segments: placed,
    lanes: Math.max(1, ...placed.map(({ lane }) => lane + 1)),
    repeats: [],
  };
}

function soleHolder({ segments }: AddressRow, rowSize: number): string | undefined {
  const [only, second] = segments;
  const fills = only && !second && only.end - only.start === rowSize && !only.entry.conflict;
  return fills ? only.entry.holder : undefined;
}

/** The rows to draw: the usual stretch, and wherever a range starts or ends. */
export function addressRows(entries: readonly MapEntry[], space: AddressSpace): AddressRow[] {
  const { rowSize, from, to } = space;
  const addresses = entries.flatMap(({ start, size }) => [start, start + size - 1]);
  for (let address = from; address < to; address += rowSize) addresses.push(address);
  const starts = new Set(addresses.map((address) => address - (address % rowSize)));

  const rows: AddressRow[] = [];
  for (const start of [...starts].sort((a, b) => a - b)) {
    const row = rowAt(entries, start, rowSize);
    const previous = rows.at(-1);
    const holder = soleHolder(row, rowSize);
    const repeats =
      start >= to && previous && holder !== undefined && holder === soleHolder(previous, rowSize);
    if (repeats) previous.repeats.push(start);
    else rows.push(row);
  }
  return rows;
}
