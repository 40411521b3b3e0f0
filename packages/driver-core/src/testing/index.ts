/// <reference lib="esnext.disposable" preserve="true" />
export {
  failAcquisition,
  failEachAcquisition,
  type FaultPlan,
  type InjectedFault,
} from "./faults.js";
export { assertNoLeaks, snapshot } from "./snapshot.js";
