export { irqLine } from "@plugbus/pnp-format";
export { DEFAULT_BUDGET } from "./budget.js";
export type {
  Assignment,
  Claim,
  DeviceRequest,
  Pin,
  Problem,
  Reservation,
  ShortSlot,
  Solution,
  SolveOptions,
} from "./problem.js";
export {
  boardReservations,
  DMA_PREFERENCE,
  EISA_UNUSED_PORTS,
  eisaBoardReservations,
  IRQ_PREFERENCE,
  isaPnpReservations,
  systemMemoryReservations,
  VIDEO_AREA,
} from "./rules/board.js";
export { claimOf, findClashes, reservationsOf, type Clash } from "./rules/clashes.js";
export { fixedDescriptor, needsNothing, offers } from "./rules/descriptors.js";
export { findContests, type Contest } from "./rules/conflicts.js";
export { jumperOptions, offersExactly, partsOffOf, pinOf } from "./rules/jumpers.js";
export { fitToSlot, slotHas } from "./rules/slots.js";
export { breakTies } from "./ties/break-ties.js";
export { describeLostDefaults } from "./ties/dos-defaults.js";
export { comparePlans } from "./ties/score.js";
export { solve } from "./solve.js";
export { explain, explainAll } from "./explanation/explain.js";
export { remedyTester, type Sacrifice } from "./explanation/remedies.js";
export type { Explanation, Obstacle, Shortage } from "./explanation/types.js";
export { describeClash, describeContest, describeResource, listed } from "./explanation/words.js";
