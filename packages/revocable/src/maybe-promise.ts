/** A result that is a promise only when there was something to wait for. `await` takes both. */
export type MaybePromise<T> = T | Promise<T>;

/** Tells the two halves of a {@link MaybePromise} apart. Any thenable counts as a promise. */
export function isPromise<T>(value: MaybePromise<T>): value is Promise<T> {
  return (
    typeof value === "object" &&
    value !== null &&
    typeof (value as { then?: unknown }).then === "function"
  );
}
