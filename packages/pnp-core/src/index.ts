/// <reference lib="esnext.disposable" preserve="true" />
export type {
  Assigner,
  Assignment,
  AssignmentRequest,
  Candidate,
  Refusal,
} from "./assign/assigner.js";
export { firstFit, firstFitAll } from "./assign/first-fit.js";
export type {
  DeviceConfiguration,
  DeviceControl,
  PnpCapabilities,
  PnpCard,
  PnpCardSpec,
  PnpDevice,
  PnpDeviceSpec,
  PnpWishes,
  Removable,
  SettingsOperation,
} from "./devices/types.js";
export { wiredSettings } from "./devices/holdings.js";
export type { BoundPnpDevice } from "./drivers/bound-device.js";
export type { ResourceFlags } from "./drivers/bus.js";
export type { BoundPnpCard, PnpCardDriver, PnpCardId } from "./drivers/card-driver.js";
export type { PnpDeviceId, PnpDriver } from "./drivers/device-driver.js";
export { pnpCardDriver, pnpDriver } from "./drivers/modules.js";
export { matchesId } from "./ids/match.js";
export { standardDeviceName } from "./ids/standard-names.js";
export type { PnpLayer } from "./layer.js";
export { pnpCore, pnpLayer } from "./module.js";
export type { PnpProtocol } from "./protocol.js";
export { applyQuirks, type CorrectedOptions } from "./quirks/apply.js";
export { matchSettings, type MatchedSetting } from "./settings/match.js";
export type { Setting } from "./settings/setting.js";
export { formatOptions } from "./text/options.js";
