import { repairImage } from "@plugbus/card-image";
import { machineJobs } from "./machine-jobs.js";
import { makePlans } from "./plans.js";

/** What the engine's workers can be asked to do. */
export const jobs = { ...machineJobs, plan: makePlans, repair: repairImage };

export type Jobs = typeof jobs;
