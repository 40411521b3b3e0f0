import { readDescription } from "@plugbus/machine-description";
import { pnpLayer } from "@plugbus/pnp-core";
import { InputError } from "@plugbus/text-input";
import { expect, test } from "vitest";
import { applyChanges, bootMachine, planMachine } from "../src/index.js";
import { randomMachine } from "./random-machine.js";

const RUNS = Number(process.env.PLUGBUS_RUNS ?? 80);
const FIRST_SEED = Number(process.env.PLUGBUS_SEED ?? 0);

/**
 * Boots, and then switches on each device that no driver has asked for. What the kernel then has is
 * the judge of the plan: it owes nothing to the survey but the hardware that it was told of.
 */
async function bootAndActivate(description) {
  await using machine = await bootMachine(description);
  const faults = machine.faults();
  const pnp = machine.kernel.get(pnpLayer).devices;
  for (const device of pnp) {
    const { active, wishes, capabilities, damage } = device;
    if (active || wishes.skip || damage || !capabilities.write || !capabilities.configurable)
      continue;
    try {
      device.activate();
    } catch {
      // It stays off, which the caller sees.
    }
  }
  const devices = machine
    .devices()
    .filter(({ bus, ids }) => bus === "pnp" || (bus === "eisa" && ids[0] !== "PLB0501"));
  return { faults, faultsWhenAllRun: machine.faults(), devices, warnings: machine.warnings() };
}

const keyOf = ({ name, ids }) => `${name} ${ids.join()}`;
const isConflict = (fault) => fault.includes(" is in conflict: ");
const isOnPnpBus = ({ address }) => address.section !== "isa" && address.section !== "eisa";
const bootedAs = (planned, { devices }) => devices.find((one) => keyOf(one) === keyOf(planned));

async function checkAgreement(description) {
  const plan = planMachine(description, { moves: false });
  const boot = await bootAndActivate(description);
  const hasTwins = plan.faults.some((fault) => fault.includes("same id and serial"));
  expect(boot.faults.length === 0, "the verdict").toBe(plan.complete);
  expect(boot.faultsWhenAllRun.length === 0, "the verdict with all running").toBe(plan.complete);
  expect(plan.warnings).toEqual(expect.arrayContaining(boot.warnings));
  if (hasTwins) return plan;

  expect(plan.devices.map(keyOf)).toEqual(expect.arrayContaining(boot.devices.map(keyOf)));
  const isFirstFit = description.cmdline.includes("first-fit");
  if (!isFirstFit) expect(boot.faults.filter(isConflict)).toHaveLength(plan.conflicts.length);
  for (const device of plan.devices.filter(({ address }) => address.section !== "isa")) {
    const booted = bootedAs(device, boot);
    if (!booted) expect(device.configured, `${device.name} is not found`).toBe(false);
    else if (plan.complete && isOnPnpBus(device))
      expect(booted.resources, device.name).toEqual(device.resources);
  }
  return plan;
}

/** With the changes made and the new checklist carried out, the device runs where it is in no one's way. */
async function checkSuggestion(description, device, { changes, gain }, configuredBefore) {
  const changed = applyChanges(description, changes);
  const plan = planMachine(changed);
  const isSame = ({ address }) => JSON.stringify(address) === JSON.stringify(device.address);
  expect(plan.devices.find(isSame).configured).toBe(true);
  expect(plan.devices.filter(({ configured }) => configured).length - configuredBefore).toBe(gain);

  const done = applyChanges(
    changed,
    plan.checklist.flatMap((item) => item.changes),
  );
  const planned = (await checkAgreement(done)).devices.find(isSame);
  expect(planned.configured, "after the checklist").toBe(true);
  if (!isOnPnpBus(planned) || plan.faults.length > 0) return;
  expect(bootedAs(planned, await bootAndActivate(done)).resources.length > 0, "running").toBe(
    planned.resources.length > 0,
  );
}

test(
  "a plan that moves nothing agrees with a boot, and every suggestion boots as it promised",
  { timeout: 500 * RUNS },
  async () => {
    const counts = { complete: 0, faulty: 0, refused: 0, suggestions: 0 };
    const failures = [];
    for (let seed = FIRST_SEED; seed < FIRST_SEED + RUNS && failures.length < 10; seed++) {
      const text = JSON.stringify(randomMachine(seed));
      try {
        const description = readDescription(text);
        const asSet = await checkAgreement(description);
        counts[asSet.complete ? "complete" : "faulty"]++;
        if (asSet.complete) continue;
        const { devices } = planMachine(description);
        const configured = devices.filter((device) => device.configured).length;
        for (const device of devices) {
          for (const suggestion of device.suggestions) {
            await checkSuggestion(description, device, suggestion, configured).catch((error) => {
              throw new Error(`${device.name}, "${suggestion.text}": ${error.message}`);
            });
            counts.suggestions++;
          }
        }
      } catch (error) {
        if (error instanceof InputError) counts.refused++;
        else failures.push(`seed ${seed}: ${error.message}\n${text}`);
      }
    }
    if (process.env.PLUGBUS_RUNS) console.log(counts);
    expect(failures.join("\n\n")).toBe("");
    expect(counts.refused).toBeLessThan(RUNS / 10);
    expect(Math.min(counts.complete, counts.faulty, counts.suggestions)).toBeGreaterThan(RUNS / 10);
  },
);
