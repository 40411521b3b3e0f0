import { KernelError, messageOf } from "../base/errors.js";
import { synchronous } from "../base/callbacks.js";

export interface ParameterOptions {
  readonly description?: string;
  /** The command line may give it without the module's name, as in `pnp_reserve_irq=5`. */
  readonly bare?: boolean;
  /** Its file in /sys/module takes new values. */
  readonly writable?: boolean;
}

/** The type of a module parameter. `parse` throws an error that says what it expected. */
export interface Parameter<T> extends ParameterOptions {
  readonly default: T;
  parse(text: string): T;
  format(value: T): string;
}

export type ParameterTypes = Readonly<Record<string, Parameter<unknown>>>;

export type ParameterValues<Types extends ParameterTypes> = {
  readonly [Name in keyof Types]: Types[Name]["default"];
};

interface IntegerOptions extends ParameterOptions {
  readonly min?: number;
  readonly max?: number;
}

/** Reads an integer as C does: `0x` hex, octal with a leading 0, or decimal. */
export function parseInteger(text: string): number | undefined {
  const [, sign, digits = ""] = /^([+-]?)(0x[\da-f]+|0[0-7]*|[1-9]\d*)$/i.exec(text) ?? [];
  if (sign === undefined) return undefined;
  const value = /^0\d/.test(digits) ? parseInt(digits, 8) : Number(digits);
  if (!Number.isSafeInteger(value)) return undefined;
  return sign === "-" ? 0 - value : value;
}

function int(initial = 0, options: IntegerOptions = {}): Parameter<number> {
  const { min = -Infinity, max = Infinity } = options;
  return {
    ...options,
    default: initial,
    format: String,
    parse(text) {
      const value = parseInteger(text);
      if (value === undefined) throw new Error("expected an integer, such as 544 or 0x220");
      if (value < min) throw new Error(`expected at least ${min}`);
      if (value > max) throw new Error(`expected at most ${max}`);
      return value;
    },
  };
}

function bool(initial = false, options: ParameterOptions = {}): Parameter<boolean> {
  return {
    ...options,
    default: initial,
    format: (value) => (value ? "Y" : "N"),
    parse(text) {
      if (/^(|1|y|yes|on|true)$/i.test(text)) return true;
      if (/^(0|n|no|off|false)$/i.test(text)) return false;
      throw new Error("expected 1, 0, y, n, on or off");
    },
  };
}

function string(initial = "", options: ParameterOptions = {}): Parameter<string> {
  return { ...options, default: initial, format: String, parse: String };
}

function array<T>(
  item: Parameter<T>,
  options: ParameterOptions & { readonly default?: readonly T[]; readonly maxLength?: number } = {},
): Parameter<readonly T[]> {
  const { maxLength = Infinity } = options;
  return {
    default: [],
    ...options,
    format: (values) => values.map((value) => item.format(value)).join(","),
    parse(text) {
      const words = text === "" ? [] : text.split(",");
      if (words.length > maxLength) throw new Error(`expected at most ${maxLength} values`);
      return words.map((word) => item.parse(word));
    },
  };
}

/** The usual types of parameter. The first argument of the three simple ones is the default. */
export const parameter: {
  readonly int: typeof int;
  readonly bool: typeof bool;
  readonly string: typeof string;
  /** A comma-separated list. */
  readonly array: typeof array;
} = { int, bool, string, array };

export function parseParameter(name: string, type: Parameter<unknown>, text: string): unknown {
  try {
    return synchronous(type.parse(text), "parse");
  } catch (error) {
    const message = `bad value "${text}" for ${name}: ${messageOf(error)}`;
    throw new KernelError("EINVAL", message, { parameter: name, value: text }, { cause: error });
  }
}
