import { KernelError } from "@plugbus/driver-core";
import type { Call, Command } from "./session.js";

/** Takes the options off the front of the words, and checks the rest against the usage text. */
export function readArguments(
  name: string,
  { usage, takesText }: Command,
  words: readonly string[],
): Pick<Call, "args" | "flags"> {
  const misuse = (cause: string): KernelError =>
    new KernelError("EINVAL", `${cause}; usage: ${name} ${usage}`.trimEnd());
  const [, letters = "", rest = ""] = /^(?:\[-(\w+)\])?(.*)$/.exec(usage) ?? [];

  const flags = new Set<string>();
  const args = [...words];
  for (let [word] = args; word !== undefined && /^-\w+$/.test(word); [word] = args) {
    const given = word.slice(1).split("");
    if (!given.every((letter) => letters.includes(letter))) {
      if (takesText) break;
      throw misuse(`no option ${word}`);
    }
    for (const letter of given) flags.add(letter);
    args.shift();
  }

  const wanted = rest.split(" ").filter(Boolean);
  if (args.length < wanted.filter((word) => !word.startsWith("[")).length)
    throw misuse("too few arguments");
  if (args.length > wanted.length && !rest.includes("...")) throw misuse("too many arguments");
  return { args, flags };
}

/** Reads words of the form `key=value`, as dd takes them. */
export function readOperands<Key extends string>(
  words: readonly string[],
  keys: readonly Key[],
): Partial<Record<Key, string>> {
  const operands: Partial<Record<Key, string>> = {};
  for (const word of words) {
    const key = keys.find((each) => word.startsWith(`${each}=`));
    if (key === undefined) {
      const expected = keys.map((each) => `${each}=`).join(", ");
      throw new KernelError("EINVAL", `expected one of ${expected}, found ${word}`);
    }
    operands[key] = word.slice(key.length + 1);
  }
  return operands;
}
