// Judges plans by the catalogue's raw entries, with none of the code that turns them into options.
import { cardModels, pnpModels } from "@plugbus/catalogue";
import fc from "fast-check";
import { expect, test } from "vitest";
import { applyChanges, planMachine } from "../src/index.js";
import { describePc } from "./small-pc.js";

const KINDS = ["io", "mem", "irq", "dma"];
const pin = ({ kind, start }) => (kind === "irq" && start === 2 ? 9 : start);
const key = (resource) => `${resource.kind} ${pin(resource)} ${resource.size}`;
const kindOf = (jumper) => KINDS.find((kind) => jumper[kind]);

function valuesOf(jumper) {
  const values = jumper[kindOf(jumper)];
  if (Array.isArray(values)) return values;
  const all = [];
  for (let start = values.min; start <= values.max; start += values.step) all.push(start);
  return all;
}

/** Whether one position of each jumper accounts for exactly these resources. */
function canBeSetTo(jumpers, keys, base = undefined) {
  if (jumpers.length === 0) return keys.length === 0;
  const [[name, jumper], ...rest] = jumpers;
  const kind = kindOf(jumper);
  const fits = (start) => {
    if (jumper.followsBase && jumper.followsBase[base] !== start) return false;
    const ranges = [{ offset: 0, size: jumper.sizeAt?.[start] ?? jumper.size ?? 1 }];
    const left = [...keys];
    for (const { offset, size } of [...ranges, ...Object.values(jumper.linked ?? {})]) {
      const at = left.indexOf(key({ kind, start: start + offset, size }));
      if (at < 0) return false;
      left.splice(at, 1);
    }
    return canBeSetTo(rest, left, name === "base" ? start : base);
  };
  return valuesOf(jumper).some(fits) || (jumper.optional === true && canBeSetTo(rest, keys, base));
}

function shortSlotLacks(resource) {
  if (resource.kind === "irq") return ![3, 4, 5, 6, 7, 9].includes(pin(resource));
  if (resource.kind === "dma") return ![1, 2, 3].includes(resource.start);
  return resource.kind === "mem" && resource.start + resource.size > 0x100000;
}

function boardHolds(board, { kind, start, size }) {
  if (kind === "io") return start < (board === "xt" ? 0xc0 : 0x100);
  if (kind === "mem") return start < 0xa0000 || (start < 0x100000 && start + size > 0xf0000);
  return (kind === "irq" ? [0, 1, 8, 13] : [4]).includes(start);
}

const meet = (a, b) => a.kind === b.kind && pin(a) < pin(b) + b.size && pin(b) < pin(a) + a.size;

function forbidden(machine, description, { section, index }, all) {
  const resources = all.filter(({ size }) => size > 0);
  const entry = description[section][index];
  const faults = [];
  if (machine.board === "xt" || machine[section][index]?.slot === "8-bit") {
    faults.push(...resources.filter(shortSlotLacks).map((one) => `${key(one)} in a short slot`));
  }
  faults.push(
    ...resources
      .filter((one) => boardHolds(machine.board, one))
      .map((one) => `${key(one)} is the board's`),
  );
  if (section === "isa" && !canBeSetTo(Object.entries(entry.model.jumpers), resources.map(key))) {
    faults.push(`no setting gives ${resources.map(key).join(", ")}`);
  }
  return faults.map((fault) => `${entry.label}: ${fault}`);
}

function faultsOf(machine, description, plan) {
  const working = plan.devices.filter(({ configured }) => configured);
  const shares = ({ address }) => description[address.section][address.index].shareIrq;
  const clashes = working.flatMap((device, at) =>
    working.slice(at + 1).flatMap((other) =>
      device.resources
        .filter((one) => other.resources.some((rival) => meet(one, rival)))
        .filter(({ kind }) => kind !== "irq" || !shares(device) || !shares(other))
        .map((one) => `${device.label} and ${other.label} both get ${key(one)}`),
    ),
  );
  return [
    ...clashes,
    ...working.flatMap(({ address, resources }) =>
      forbidden(machine, description, address, resources),
    ),
  ];
}

function machines(board) {
  const fitsShortSlot = (model) => model.worksIn8BitSlot !== false;
  const card = fc
    .constantFrom(...cardModels().filter((model) => board !== "xt" || fitsShortSlot(model)))
    .chain((model) => {
      const movable = Object.entries(model.jumpers).filter(([, jumper]) => !jumper.followsBase);
      const firstOfKind = movable.filter(
        ([, jumper], at) =>
          kindOf(jumper) === "io" ||
          movable.findIndex(([, other]) => kindOf(other) === kindOf(jumper)) === at,
      );
      const values = firstOfKind.map(([name, jumper]) => [
        name,
        fc.constantFrom(...valuesOf(jumper)),
      ]);
      return fc.record({
        model: fc.constant(model.name),
        jumpers: fc.record(Object.fromEntries(values), { requiredKeys: [] }),
        slot: fc.constantFrom(undefined, undefined, fitsShortSlot(model) ? "8-bit" : undefined),
        pin: fc.constantFrom(undefined, undefined, undefined, true),
      });
    });
  const pnpCard = fc.record({
    model: fc.constantFrom(...pnpModels().map(({ name }) => name)),
    slot: fc.constantFrom(undefined, undefined, "8-bit"),
  });
  return fc.record({
    board: fc.constant(board),
    isa: fc.array(card, { maxLength: 5 }),
    isapnp: fc.array(pnpCard, { maxLength: 2 }),
    pci: fc.array(fc.constant({}), { maxLength: board === "xt" ? 0 : 2 }),
  });
}

// Set PLUGBUS_MACHINES for a longer run.
const numRuns = Number(process.env.PLUGBUS_MACHINES ?? 12);

test.each(["xt", "at", "486", "pentium"])(
  "no plan or suggestion for a %s breaks the catalogue's facts",
  { timeout: 5000 * numRuns },
  (board) => {
    const seen = { moves: 0, suggestions: 0 };
    const isSound = (machine) => {
      const description = describePc(
        Object.entries(machine)
          .map(([name, value]) => `${name}: ${JSON.stringify(value)}`)
          .join("\n"),
      );
      const plan = planMachine(description);
      expect(faultsOf(machine, description, plan)).toEqual([]);
      seen.moves += plan.checklist.length;
      const suggestions = plan.devices.flatMap((device) => device.suggestions);
      seen.suggestions += suggestions.length;
      const moves = suggestions
        .flatMap(({ changes }) => changes)
        .filter(({ type }) => type === "move");
      expect(
        moves.flatMap((move) => forbidden(machine, description, move.device, move.resources)),
      ).toEqual([]);
      if (suggestions.length === 0) return;
      const changed = applyChanges(description, suggestions[0].changes);
      expect(faultsOf(machine, changed, planMachine(changed))).toEqual([]);
    };
    fc.assert(fc.property(machines(board), isSound), { seed: 13, numRuns });
    expect(Math.min(seen.moves, seen.suggestions)).toBeGreaterThan(0);
  },
);
