import { expect, test } from "vitest";
import { plugbus, scratchFolder } from "./run-plugbus.js";

const card = `
isapnp:
  - name: wave
    card:
      id: TST0001
      devices:
        - id: CTL0022
          resources: [{ irq: [5] }, { sets: [{ io: 0x620-0x623 }] }]
`;
const files = {
  "good.yaml": `version: 1${card}`,
  "full.yaml": `version: 1\nreserved: { irq: [5] }${card}`,
  "bad.yaml": "version: 1\ncmdline: pnp_reserve_io=0x220\n",
};
const plan = (...args) => plugbus(["plan", ...args], { cwd: scratchFolder(files) });

test("--json prints a line for each machine, and a device left out makes the status 1", () => {
  const { status, stdout } = plan("good.yaml", "full.yaml", "--json", "--no-quirks");
  const [good, full] = stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  const device = { name: "00:01.00", entry: 0, logical: 0 };
  const resources = [
    { kind: "irq", start: 5, size: 1 },
    { kind: "io", start: 0x620, size: 4 },
  ];
  expect(good).toMatchObject({
    optimal: true,
    solveMs: expect.any(Number),
    devices: [{ ...device, configured: true, set: 0, resources, reason: null }],
  });
  expect(full.devices).toMatchObject([
    {
      ...device,
      configured: false,
      set: null,
      resources: [],
      reason: expect.stringContaining("IRQ 5"),
    },
  ]);
  expect(status).toBe(1);
});

test("the text shows the settings, the map, the reason and what to try", () => {
  const good = plan("good.yaml");
  expect(good).toMatchObject({ status: 0, stderr: "" });
  expect(good.stdout).toMatch(
    /^00:01\.00 +CTL0022 +wave +0 +irq 5, io 0x620-0x623, io 0xa20-0xa23/m,
  );
  expect(good.stdout).toMatch(/^ +5 +wave \(00:01\.00\)$/m);
  expect(plan("full.yaml").stdout).toContain(
    "IRQ 5 is held by reserved hardware.\n  Try: free IRQ 5.\n",
  );
});

test("one unusable description stops the run before anything is printed", () => {
  const { status, stdout, stderr } = plan("good.yaml", "bad.yaml", "--json");
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(/bad\.yaml:2.*pnp_reserve_io/);
});

test("a budget that is no number is a usage error", () => {
  expect(plan("good.yaml", "--budget", "lots").status).toBe(2);
});
