// Run these with: plugbus test
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { bootTestMachine, failEachAcquisition } from "@plugbus/machine/testing";
import driver, { chips } from "./driver.js";

const description = readFileSync(new URL("machine.yaml", import.meta.url), "utf8");

test("a read gives the temperature", async () => {
  await using machine = await bootTestMachine(description, driver, { chips });
  const file = await machine.kernel.fs.open("/dev/temperature");
  machine.pc.act("thermometer", "heat", ["30"]);
  assert.equal(new TextDecoder().decode(await file.read()), "30\n");
  assert.deepEqual(machine.hints(), []);
  await machine.assertNoLeaks();
});

test("an open file gives ENODEV once the card has been pulled out", async () => {
  await using machine = await bootTestMachine(description, driver, { chips });
  const file = await machine.kernel.fs.open("/dev/temperature");
  await machine.unplug("thermometer");
  await assert.rejects(file.promises.read(), { code: "ENODEV" });
  await machine.assertNoLeaks();
});

test("nothing leaks, wherever the probe fails", async () => {
  const acquisitions = await failEachAcquisition(description, driver, { chips });
  assert.ok(acquisitions.includes("[irq 5]"));
});
