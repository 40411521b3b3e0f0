import { isaPnpReservations, solve } from "@plugbus/resource-solver";
import { corpusText, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, test } from "vitest";
import { corpusRom } from "./capture.js";
import { scanned } from "./rig.js";

function reservationsOf(reserved) {
  return Object.entries(reserved).flatMap(([kind, values]) =>
    values.map((value) => {
      const [start, end = start] = String(value).split("-").map(Number);
      return { kind, start, size: end - start + 1, holder: "the board" };
    }),
  );
}

describe.skipIf(!hasCorpus)("the solver in the kernel", () => {
  test("ends with the most devices possible, in whatever order they are activated", () => {
    let seed = 3;
    const random = () => (seed = (seed * 48271) % 0x7fffffff);
    for (const line of corpusText("plans.jsonl").trim().split("\n")) {
      const { roms, reserved } = JSON.parse(line);
      const taken = reservationsOf(reserved);
      const { layer, isapnp } = scanned(
        roms.map((file) => corpusRom(file.replace(".bin", ""))),
        { prepare: ({ layer }) => taken.forEach((reservation) => layer.reserve(reservation)) },
      );
      const { devices } = layer;
      const shuffled = devices.map((device) => [random(), device]).sort(([a], [b]) => a - b);
      for (const [, device] of shuffled) {
        try {
          device.activate();
        } catch (error) {
          expect(error.code).toBe("EBUSY");
        }
      }
      // The corpus states its optimum without quirks, and the kernel applies them.
      const best = solve({
        devices: devices.map(({ name, options }) => ({ name, options })),
        reservations: [...taken, ...isaPnpReservations(isapnp.readPort)],
      });
      expect(devices.filter(({ active }) => active).length, line).toBe(
        best.assignments.filter(Boolean).length,
      );
    }
  });
});
