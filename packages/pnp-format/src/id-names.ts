const ENTRY = /^\s*([@-_a-z]{3}[0-9a-f]{4})[\s:=,]+(\S.*)$/i;

/**
 * Reads a pnp.ids or eisa.ids file: an id and a name on each line, the name with or without double
 * quotes. Other lines are passed over. Keys are in upper case, and an id's first name counts.
 */
export function parseIdNames(text: string): Map<string, string> {
  const names = new Map<string, string>();
  for (const line of text.split(/[\r\n]+/)) {
    const [, id, rest] = ENTRY.exec(line) ?? [];
    if (id === undefined || rest === undefined) continue;
    const name = (/^"([^"]*)"/.exec(rest)?.[1] ?? rest).trim();
    if (name !== "" && !names.has(id.toUpperCase())) names.set(id.toUpperCase(), name);
  }
  return names;
}
