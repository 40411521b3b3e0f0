/** A lifetime passes through these phases in this order. It may skip some, but never goes back. */
export const Phase = {
  /** Its probe is running. What it provides is not yet visible to others. */
  starting: 0,
  live: 1,
  /** Its consumers are being stopped. They can still use what it provides, but no new ones start. */
  leaving: 2,
  /** Outside users are shut out, and the calls in progress are waited for. */
  stopping: 3,
  /** Its `remove` callback runs. */
  removing: 4,
  /** Its resources are released, and it can acquire no more. */
  releasing: 5,
  closed: 6,
} as const;

export type Phase = (typeof Phase)[keyof typeof Phase];
