import { loadImage, romOf } from "@plugbus/card-image";
import { readCard, type ResourceKind } from "@plugbus/pnp-format";
import {
  boardReservations,
  isaPnpReservations,
  type DeviceRequest,
  type Problem,
  type Reservation,
} from "@plugbus/resource-solver";
import { corpusBytes, corpusText } from "@plugbus/test-corpus";

interface CorpusMachine {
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

function problemOf({ roms, reserved }: CorpusMachine): Problem {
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

/** Machines of that many cards, drawn with repeats from those that the corpus machines use. */
export function randomProblems(cards: number, count: number): Problem[] {
  const machines = corpusMachines();
  const roms = [...new Set(machines.flatMap((machine) => machine.roms))];
  let state = cards;
  const draw = <T>(items: readonly T[]): T => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return items[Math.floor((state / 2 ** 32) * items.length)] as T;
  };
  return Array.from({ length: count }, () =>
    problemOf({ ...draw(machines), roms: Array.from({ length: cards }, () => draw(roms)) }),
  );
}
