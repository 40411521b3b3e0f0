import type { BoundDevice } from "@plugbus/driver-core";
import { expectTypeOf } from "vitest";
import { addAuxiliaryDevice, auxiliaryDriver, defineAuxiliary } from "../src/index.js";

declare const parent: BoundDevice;
const synth = defineAuxiliary<{ voices: number }>("card", "synth");

auxiliaryDriver({
  name: "opl",
  ids: [synth],
  probe: ({ data }) => expectTypeOf(data.voices).toBeNumber(),
});
// @ts-expect-error -- the data must be what the kind promises
addAuxiliaryDevice(parent, synth, { data: { voices: "nine" } });
// @ts-expect-error -- only a bound device can be split
addAuxiliaryDevice(parent.device, synth, { data: { voices: 9 } });
