import { numberBytes } from "@plugbus/pnp-format";
import { findLayout } from "../layout.js";

/** Reverses each group of `width` bytes. A shorter group at the end is reversed too. */
function reverseGroups(bytes: Uint8Array, width: number): Uint8Array {
  const reversed = bytes.slice();
  for (let at = 0; at < bytes.length; at += width) reversed.subarray(at, at + width).reverse();
  return reversed;
}

/**
 * Text that lists words does not say which end of a word comes first. Given the bytes in the order
 * of their digits, this takes the order in which they read as a card, or else the `usual` one.
 */
export function inCardOrder(
  highFirst: Uint8Array,
  width: number,
  usual: "high-first" | "low-first",
): Uint8Array {
  if (width <= 1) return highFirst;
  const lowFirst = reverseGroups(highFirst, width);
  const readable = [highFirst, lowFirst].find((bytes) => findLayout(bytes)?.swapped === false);
  return readable ?? (usual === "high-first" ? highFirst : lowFirst);
}

export function highByteFirst(word: number): number[] {
  return numberBytes(word, 2).reverse();
}
