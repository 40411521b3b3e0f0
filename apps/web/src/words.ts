export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

/** The libraries give phrases. A phrase that starts with somebody's name should not come here. */
export function capitalised(phrase: string): string {
  return phrase.charAt(0).toUpperCase() + phrase.slice(1);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** `wanted`, or the first of `wanted-2`, `wanted-3`... that is free. An extension stays last. */
export function freeName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  for (let copy = 2; isTaken(name); copy++) name = wanted.replace(/(\.\w+)?$/, `-${copy}$1`);
  return name;
}

/** A name that is safe for a file on any system. */
export function fileStem(name: string | undefined, fallback: string): string {
  const stem = (name ?? "").replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 60);
  return stem.replace(/^-|-$/g, "").toLowerCase() || fallback;
}
