import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { driverApi } from "../src/index.js";

// driverApi() spreads whole packages into one object, where a later name would hide an earlier one.
test("no two packages in driverApi() export different things under one name", async () => {
  const source = readFileSync(new URL("../src/driver-api.ts", import.meta.url), "utf8");
  const packages = [...source.matchAll(/^import \* as \w+ from "(.+)"/gm)].map(([, name]) => name);
  const api = driverApi();
  const exported = new Set();
  for (const name of packages) {
    for (const [key, value] of Object.entries(await import(name))) {
      expect(api[key], `${key} of ${name}`).toBe(value);
      exported.add(key);
    }
  }
  expect(Object.keys(api).sort()).toEqual([...exported].sort());
});
