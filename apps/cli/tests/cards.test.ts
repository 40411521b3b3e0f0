import { expect, test } from "vitest";
import { plugbus, scratchFolder } from "./run-plugbus.js";

test("with no word it lists every card, and marks those with unverified facts", () => {
  const { status, stdout } = plugbus(["cards"]);
  expect(status).toBe(0);
  expect(stdout.match(/^\S+ +[a-z]+ {2}/gm).length).toBeGreaterThan(80);
  expect(stdout).toMatch(/^scc1 +midi +switches +Roland SCC-1 \*$/m);
  expect(stdout).toMatch(/^awe64 +sound +Plug and Play /m);
});

test("a card's name shows its jumpers, its doubts and its sources", () => {
  const { stdout } = plugbus(["cards", "NE2000"]);
  expect(stdout).toMatch(/^base +32 ports +0x300 0x320 0x340 0x360 +0x300 +jumpers: W9, W10$/m);
  expect(stdout).toMatch(/^Unverified: +boot-rom size\nSources: +Linux/m);
});

test("a word that matches nothing gets near matches, and the answer is no", () => {
  const { status, stdout, stderr } = plugbus(["cards", "adaptek"]);
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(/the nearest are aha1520, aha1542/);
});

test("a file of models is searched too, and its text cannot steer the terminal", () => {
  const model = '{ name: relay, title: "Relay\\e[2J", jumpers: { irq: { irq: [5, 7] } } }';
  const cwd = scratchFolder({ "mine.yaml": `version: 1\nmodels: [${model}]` });
  const { stdout } = plugbus(["cards", "--models", "mine.yaml", "relay"], { cwd });
  expect(stdout).toContain("relay: Relay\\x1b[2J\n");
});
