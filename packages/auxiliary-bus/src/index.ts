/// <reference lib="esnext.disposable" preserve="true" />
export {
  auxiliaryBus,
  defineAuxiliary,
  type Auxiliary,
  type AuxiliaryDevice,
  type AuxiliaryDriver,
} from "./bus.js";
export {
  addAuxiliaryDevice,
  auxiliaryDriver,
  registerAuxiliaryDriver,
  type AuxiliaryDeviceOptions,
} from "./register.js";
