import type { Contender } from "./measure.js";
import { peers } from "./peers.js";
import { ownBus, plugins } from "./plugbus.js";

export const contenders: readonly Contender[] = [plugins, ...peers, ownBus];

export const jobSizes = { devices: 10_000, chain: 1000 };
