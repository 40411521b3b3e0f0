import { parseIdNames, printable } from "@plugbus/pnp-format";
import { standardDeviceName } from "./standard-names.js";

/** Names for devices that bring none of their own. */
export class DeviceNames {
  /** The newest first. */
  #tables: ReadonlyMap<string, string>[] = [];

  /** Returns the action that takes the names away again. */
  add(text: string): () => void {
    const table = parseIdNames(text);
    this.#tables.unshift(table);
    return () => (this.#tables = this.#tables.filter((other) => other !== table));
  }

  /** By the first id that has a name, else by the card, else the id itself. */
  of(ids: readonly string[], cardDescription = ""): string {
    for (const id of ids) {
      const key = id.toUpperCase();
      const name = this.#tables.find((table) => table.has(key))?.get(key) ?? standardDeviceName(id);
      if (name !== undefined) return printable(name);
    }
    return cardDescription || (ids[0] ?? "");
  }
}
