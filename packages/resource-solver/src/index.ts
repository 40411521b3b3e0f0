export { DEFAULT_BUDGET } from "./budget.js";
export type {
  Assignment,
  Claim,
  DeviceRequest,
  Pin,
  Problem,
  Reservation,
  Solution,
  SolveOptions,
} from "./problem.js";
export {
  boardReservations,
  DMA_PREFERENCE,
  IRQ_PREFERENCE,
  irqLine,
  isaPnpReservations,
} from "./rules/board.js";
export { claimOf, findClashes, reservationsOf, type Clash } from "./rules/clashes.js";
export { fixedDescriptor, needsNothing, offers } from "./rules/descriptors.js";
export { solve } from "./solve.js";
export { explain, explainAll } from "./explanation/explain.js";
export type { Explanation, Obstacle, Shortage } from "./explanation/types.js";
export { describeClash, describeResource } from "./explanation/words.js";
