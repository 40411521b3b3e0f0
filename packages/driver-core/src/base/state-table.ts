/** For each state of a state machine, the states that may follow it. */
export type StateTable<State extends string> = Readonly<Record<State, readonly State[]>>;

/** Returns `to` if the table allows the step. Any other step is a bug in the kernel itself. */
export function nextState<State extends string>(
  table: StateTable<State>,
  from: State,
  to: State,
): State {
  if (table[from].includes(to)) return to;
  throw new Error(`kernel bug: there is no transition from ${from} to ${to}`);
}
