import type { Tag } from "./tag.js";

// Linux keeps a name in 50 bytes, terminator included.
const NAME_LIMIT = 49;

/** The first name among the tags that is not empty, cut and trimmed as Linux does it. */
export function nameIn(tags: readonly Tag[]): string {
  for (const tag of tags) {
    if (tag.type !== "name") continue;
    const [name] = tag.text.slice(0, NAME_LIMIT).replace(/ +$/, "").split("\0");
    if (name) return name;
  }
  return "";
}

export function compatibleIdsIn(tags: readonly Tag[]): string[] {
  return tags.flatMap((tag) => (tag.type === "compatible-id" ? [tag.id] : []));
}
