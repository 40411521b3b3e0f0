/// <reference lib="esnext.disposable" preserve="true" />
export { failEachAcquisition } from "./faults.js";
export type { DriverSource, TestOptions } from "./setup.js";
export { bootTestMachine, type TestMachine } from "./test-machine.js";
