import { loadImage, romOf } from "@plugbus/card-image";
import { readCard, type ResourceKind } from "@plugbus/pnp-format";
import {
  boardReservations,
  isaPnpReservations,
  type DeviceRequest,
  type Problem,
  type Reservation,
} from "@plugbus/resource-solver";
import { corpusBytes, corpusPath, corpusText } from "@plugbus/test-corpus";

export interface CorpusMachine {
  readonly roms: readonly string[];
  readonly reserved: Readonly<Record<ResourceKind, readonly (number | string)[]>>;
}

const READ_PORT = 0x213;

export function corpusMachines(): CorpusMachine[] {
  const lines = corpusText("plans.jsonl").trim().split("\n");
  return lines.map((line) => JSON.parse(line) as CorpusMachine);
}

function devicesOf(file: string): DeviceRequest[] {
  const card = readCard(romOf(loadImage(corpusBytes("roms", file), { file })));
  return card.devices.map(({ options }, logical) => ({ name: `${file}/${logical}`, options }));
}

export function problemOf({ roms, reserved }: CorpusMachine): Problem {
  const described = Object.entries(reserved).flatMap(([kind, entries]) =>
    entries.map((entry): Reservation => {
      const [start = 0, last = start] = String(entry).split("-").map(Number);
      return { kind: kind as ResourceKind, start, size: last - start + 1, holder: "reserved" };
    }),
  );
  return {
    devices: roms.flatMap(devicesOf),
    reservations: [...boardReservations(), ...isaPnpReservations(READ_PORT), ...described],
  };
}

/** The 100 machines of the corpus. */
export function corpusProblems(): Problem[] {
  return corpusMachines().map(problemOf);
}

/**
 * Machines of that many cards, from those that the corpus machines use. A whole plan needs cards that
 * isolation can tell apart, so it takes them without repeats.
 */
export function randomMachines(
  cards: number,
  count: number,
  { repeats }: { repeats: boolean },
): CorpusMachine[] {
  const machines = corpusMachines();
  const roms = [...new Set(machines.flatMap((machine) => machine.roms))];
  let state = cards;
  const draw = <T>(items: readonly T[]): T => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return items[Math.floor((state / 2 ** 32) * items.length)] as T;
  };
  return Array.from({ length: count }, () => {
    const { reserved } = draw(machines);
    const drawn: string[] = [];
    while (drawn.length < cards)
      drawn.push(draw(repeats ? roms : roms.filter((rom) => !drawn.includes(rom))));
    return { reserved, roms: drawn };
  });
}

export function randomProblems(cards: number, count: number): Problem[] {
  return randomMachines(cards, count, { repeats: true }).map(problemOf);
}

/** The text of a description, which names the corpus's images by their full paths. */
export function descriptionOf({ roms, reserved }: CorpusMachine): string {
  const isapnp = roms.map((rom) => ({ rom: corpusPath("roms", rom) }));
  return JSON.stringify({ version: 1, reserved, isapnp });
}
