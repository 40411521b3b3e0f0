import { zeros } from "../model/model.js";

/** A value this close to an integer counts as that integer. */
export const INTEGER_TOLERANCE = 1e-5;

/** `coefficients · x ≤ bound`, all in whole numbers. */
export interface Row {
  readonly coefficients: readonly number[];
  readonly bound: number;
}

/** A value for each column, and the columns whose value is not 0. Those are few. */
export interface Point {
  readonly values: readonly number[];
  readonly used: readonly number[];
}

export function dot(coefficients: readonly number[], { values, used }: Point): number {
  let sum = 0;
  for (let at = 0; at < used.length; at++) {
    const column = used[at] as number;
    sum += (coefficients[column] as number) * (values[column] as number);
  }
  return sum;
}

export function isViolated({ coefficients, bound }: Row, point: Point): boolean {
  return dot(coefficients, point) > bound + INTEGER_TOLERANCE;
}

export function distanceFromInteger(value: number): number {
  return Math.abs(value - Math.round(value));
}

/** The row that an integer point satisfies exactly when it violates this one. */
export function complement({ coefficients, bound }: Row): Row {
  return { coefficients: mapped(coefficients, (amount) => 0 - amount), bound: -1 - bound };
}

/** The two branches on a fractional sum: at least its ceiling, or at most its floor. */
export function split(coefficients: readonly number[], point: Point): Row[] {
  const atMost = { coefficients, bound: Math.floor(dot(coefficients, point)) };
  return [complement(atMost), atMost];
}

/**
 * For each distinct non-zero coefficient of a row, a 0/1 vector that marks the columns with that
 * coefficient.
 */
export function countsByDemand({ coefficients }: Row): number[][] {
  const amounts = [...new Set(coefficients)].filter((amount) => amount !== 0);
  return amounts.map((amount) => mapped(coefficients, (other) => Number(other === amount)));
}

/**
 * Replaces `Array.map`, whose results vary in V8's element kind. Each new kind deoptimises the code
 * that reads them.
 */
function mapped(numbers: readonly number[], change: (value: number) => number): number[] {
  const result = zeros(numbers.length);
  for (let at = 0; at < numbers.length; at++) result[at] = change(numbers[at] as number);
  return result;
}
