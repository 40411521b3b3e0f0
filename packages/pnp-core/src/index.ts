/// <reference lib="esnext.disposable" preserve="true" />
export { firstFit, type Assignment } from "./assign/first-fit.js";
export { matchesId } from "./ids/match.js";
export { standardDeviceName } from "./ids/standard-names.js";
export { applyQuirks, type CorrectedOptions } from "./quirks/apply.js";
export type { Setting } from "./settings/setting.js";
export { formatOptions } from "./text/options.js";
export { formatResources } from "./text/settings.js";
