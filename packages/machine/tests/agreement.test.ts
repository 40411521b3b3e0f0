import assert from "node:assert/strict";
import { readDescription } from "@plugbus/machine-description";
import { pnpLayer } from "@plugbus/pnp-core";
import { InputError } from "@plugbus/text-input";
import { test } from "vitest";
import { applyChanges, bootMachine, planMachine } from "../src/index.js";
import { randomMachine } from "./random-machine.js";

// For a long run: PLUGBUS_RUNS=100000 npm test -- agreement
const RUNS = Number(process.env.PLUGBUS_RUNS ?? 80);
const FIRST_SEED = Number(process.env.PLUGBUS_SEED ?? 0);

/**
 * Boots, and then switches on each device that no driver has asked for. What the kernel then has is
 * the judge of the plan: it owes nothing to the survey but the hardware that it was told of.
 */
async function bootAndActivate(description) {
  await using machine = await bootMachine(description);
  const faults = machine.faults();
  const refused = [];
  for (const device of machine.kernel.get(pnpLayer).devices) {
    const { active, wishes, capabilities, damage } = device;
    if (active || wishes.skip || damage || !capabilities.write || !capabilities.configurable)
      continue;
    try {
      device.activate();
    } catch {
      refused.push(device.name);
    }
  }
  const devices = machine
    .devices()
    .filter(({ bus, ids }) => bus === "pnp" || (bus === "eisa" && ids[0] !== "PLB0501"));
  return { faults, refused, devices, warnings: machine.warnings() };
}

const keyOf = ({ bus, address, name, ids }) =>
  `${(bus ?? address.section) === "eisa"} ${name} ${ids.join()}`;
const isConflict = (fault) => fault.includes(" is in conflict: ");
const isOnPnpBus = ({ address }) => address.section !== "isa" && address.section !== "eisa";
const bootedAs = (planned, { devices }) => devices.find((one) => keyOf(one) === keyOf(planned));
const countConfigured = ({ devices }) => devices.filter(({ configured }) => configured).length;
const missingFrom = (all, some) => some.filter((one) => !all.includes(one));

async function checkAgreement(description) {
  const plan = planMachine(description, { moves: false, suggestions: false });
  const boot = await bootAndActivate(description);
  assert.equal(boot.faults.length === 0, plan.complete, `the verdict; boot says ${boot.faults}`);
  assert.deepEqual(missingFrom(plan.warnings, boot.warnings), []);
  if (plan.complete) assert.deepEqual(boot.refused, []);
  if (plan.faults.some((fault) => fault.includes("same id and serial"))) return { plan };

  assert.deepEqual(missingFrom(plan.devices.map(keyOf), boot.devices.map(keyOf)), []);
  assert.equal(boot.faults.filter(isConflict).length, plan.conflicts.length, "the conflicts");
  for (const device of plan.devices.filter(({ address }) => address.section !== "isa")) {
    const booted = bootedAs(device, boot);
    if (!booted) assert.ok(!device.configured, `${device.name} is not found`);
    else if (plan.complete && isOnPnpBus(device))
      assert.deepEqual(booted.resources, device.resources);
  }
  return { plan, boot };
}

/** With the changes made and the new checklist carried out, the devices run where they are in no one's way. */
async function checkSuggestion(description, before, { changes, gain }, beneficiaries) {
  const changed = applyChanges(description, changes);
  const plan = planMachine(changed, { suggestions: false });
  assert.equal(countConfigured(plan) - countConfigured(before), gain, "the gain");
  const done = applyChanges(
    changed,
    plan.checklist.flatMap((item) => item.changes),
  );
  const { plan: asSet, boot } = await checkAgreement(done);
  for (const { address } of beneficiaries) {
    const isSame = (device) => JSON.stringify(device.address) === JSON.stringify(address);
    const planned = asSet.devices.find(isSame);
    assert.ok(plan.devices.find(isSame).configured, "it is not configured");
    assert.ok(planned.configured, "it is not configured after the checklist");
    if (boot && isOnPnpBus(planned))
      assert.ok(!boot.refused.includes(planned.name), "it does not run");
  }
}

async function checkMachine(description, counts) {
  const { plan: asSet } = await checkAgreement(description);
  counts[asSet.complete ? "complete" : "faulty"]++;
  if (asSet.complete) return;
  const plan = planMachine(description);
  const byChanges = new Map();
  for (const device of plan.devices) {
    for (const suggestion of device.suggestions) {
      const key = JSON.stringify(suggestion.changes);
      byChanges.set(key, [suggestion, [...(byChanges.get(key)?.[1] ?? []), device]]);
    }
  }
  for (const [suggestion, devices] of byChanges.values()) {
    await checkSuggestion(description, plan, suggestion, devices).catch((error) => {
      throw new Error(`${devices[0].name}, "${suggestion.text}": ${error.message}`);
    });
    counts.suggestions++;
  }
}

test(
  "a plan that moves nothing agrees with a boot, and every suggestion boots as it promised",
  { timeout: 1000 * RUNS },
  async () => {
    const counts = { complete: 0, faulty: 0, refused: 0, suggestions: 0 };
    const failures = [];
    for (let seed = FIRST_SEED; seed < FIRST_SEED + RUNS && failures.length < 10; seed++) {
      const text = JSON.stringify(randomMachine(seed));
      try {
        await checkMachine(readDescription(text), counts);
      } catch (error) {
        if (error instanceof InputError) counts.refused++;
        else failures.push(`seed ${seed}: ${error.message}\n${text}`);
      }
      if (seed % 1000 === 999) console.log(seed + 1, JSON.stringify(counts), failures.join("\n"));
    }
    assert.ok(failures.length === 0, failures.join("\n\n"));
    assert.ok(counts.refused < RUNS / 10);
    assert.ok(Math.min(counts.complete, counts.faulty, counts.suggestions) > RUNS / 10);
  },
);

test.each([
  [8719, "a running twin"],
  [9532, "a required device under first fit"],
  [9899, "a device that both kinds of firmware list"],
  [14668, "a freed IRQ that lets a jumpered card move"],
  [28208, "a hidden card on a line that its slot lacks"],
  [55654, "a card that moves off the first read port"],
  [84046, "a required device that is damaged"],
])("they agree on seed %i, %s", async (seed) => {
  const counts = { complete: 0, faulty: 0, suggestions: 0 };
  await checkMachine(readDescription(JSON.stringify(randomMachine(seed))), counts);
  assert.equal(counts.complete + counts.faulty, 1);
});
