import { isAlias, isMap, isScalar, isSeq } from "yaml";
import type { ParsedNode, Scalar, YAMLMap } from "yaml";
import { InputError } from "../input-error.js";
import { inputLimits } from "../limits.js";
import { quoted } from "../quoted.js";
import type { ParsedYaml } from "./syntax.js";

/** Numbers stay as they were written: 220 and 0xdc differ here, and 1e000041 is a hex string. */
function scalarValue(node: Scalar): string | boolean | null {
  const text = String(node.value);
  if (node.type !== "PLAIN") return text;
  if (/^(?:|~|null)$/i.test(text)) return null;
  return text === "true" || text === "false" ? text === "true" : text;
}

function whyNoValue(key: string): string {
  if (key.includes(":")) return "needs a space after the colon";
  return 'stands alone; write "key: value", and put a list in brackets';
}

/** Turns a parsed document into plain data. A key with no value counts as left out. */
export function plainValue({ document, problemAt }: ParsedYaml): unknown {
  const anchors = new Map<string, { readonly value: unknown; readonly weight: number }>();
  let aliases = 0;
  let values = 0;

  function refuse(node: ParsedNode, message: string): never {
    throw new InputError(problemAt(node.range[0], message));
  }

  function count(node: ParsedNode, weight: number): void {
    values += weight;
    if (values <= inputLimits.yamlValues) return;
    refuse(
      node,
      `more than the limit of ${inputLimits.yamlValues} values${aliases ? ", counting what aliases stand for" : ""}`,
    );
  }

  function convertMapping(node: YAMLMap.Parsed): Record<string, unknown> {
    const seen = new Map<string, ParsedNode>();
    const entries: [string, unknown][] = [];
    const merged: unknown[] = [];
    for (const { key, value } of node.items) {
      if (!isScalar(key)) refuse(node, "a key must be a plain word");
      const name = String(key.value);
      const earlier = seen.get(name);
      if (earlier) {
        const { line = 0 } = problemAt(earlier.range[0], "");
        refuse(
          key,
          `the key ${quoted(name)} appears twice (first on line ${line}); join the two or remove one`,
        );
      }
      seen.set(name, key);
      if (name === "__proto__") refuse(key, `unknown key ${quoted(name)}`);
      if (name.startsWith("//")) refuse(key, "comments start with #, not //");
      // YAML reads the 4 in { irq: 3, 4 } as a key, which would then be left out in silence.
      if (value === null) refuse(key, `${quoted(name)} ${whyNoValue(name)}`);
      const converted = convert(value);
      if (name === "<<") merged.push(...[converted].flat());
      else if (converted !== null) entries.push([name, converted]);
    }
    const inherited = merged.reverse().flatMap((source) => {
      if (typeof source !== "object" || source === null) refuse(node, "<< takes a mapping");
      return Object.entries(source);
    });
    return Object.fromEntries([...inherited, ...entries]);
  }

  function convert(node: ParsedNode | null): unknown {
    if (node === null) return null;
    if (isAlias(node)) {
      if (++aliases > inputLimits.yamlAliases)
        refuse(node, `more than the limit of ${inputLimits.yamlAliases} aliases`);
      const target = anchors.get(node.source);
      if (!target)
        refuse(
          node,
          `no finished anchor &${node.source} comes before this; put quotes round text that starts with *`,
        );
      count(node, target.weight);
      return target.value;
    }
    const before = values;
    // Long text weighs more, so that aliases cannot multiply it without limit.
    count(node, 1 + (isScalar(node) ? String(node.value).length >> 6 : 0));
    let value: unknown;
    if (isMap(node)) value = convertMapping(node);
    else if (isSeq(node)) value = node.items.map(convert);
    else value = scalarValue(node);
    if (node.anchor) anchors.set(node.anchor, { value, weight: values - before });
    return value;
  }

  return convert(document.contents);
}
