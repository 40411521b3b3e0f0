import { expectTypeOf } from "vitest";
import { eisaDriver } from "../src/index.js";

eisaDriver({
  name: "typed",
  ids: [{ id: "TCM5920", data: { speed: 10 } }],
  probe(_device, row) {
    expectTypeOf(row.data.speed).toExtend<number>();
    return { speed: row.data.speed };
  },
  remove(_device, state) {
    expectTypeOf(state.speed).toExtend<number>();
  },
});

// @ts-expect-error A driver needs an id table.
eisaDriver({ name: "untabled" });
