/** A few seconds of work, and far more than any machine of real cards needs. */
export const DEFAULT_BUDGET = 250_000_000;

class BudgetExhausted extends Error {}

/** Counts steps rather than time, so that the same problem always gets the same answer. */
export class Budget {
  spent = 0;
  limit: number;

  constructor(limit: number = DEFAULT_BUDGET) {
    this.limit = limit;
  }

  spend(steps: number): void {
    this.spent += steps;
    if (this.spent > this.limit) this.giveUp();
  }

  /** Ends the current attempt, as when it would need too much memory or stack. */
  giveUp(): never {
    throw new BudgetExhausted();
  }

  /** The result of the work, or undefined if the budget ran out first. */
  attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (error instanceof BudgetExhausted) return undefined;
      throw error;
    }
  }
}
