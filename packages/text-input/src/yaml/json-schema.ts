import * as z from "zod/mini";
import type { Schema } from "./schemas.js";

type JsonSchema = z.core.JSONSchema.JSONSchema;

/** A key with no value counts as left out, so an editor must not mark it. */
function orEmpty(schema: JsonSchema): JsonSchema {
  const { description, ...value } = schema;
  const help = description === undefined ? {} : { description };
  return { ...help, anyOf: [...(value.anyOf ?? [value]), { type: "null" }] };
}

/**
 * A JSON Schema (draft 7) for editors, made from a schema that `readYaml` takes. It knows the keys,
 * their help and their shapes; only reading a file checks the values.
 */
export function jsonSchemaOf(schema: Schema<unknown>): Record<string, unknown> {
  const definitions: Record<string, JsonSchema> = {};
  const names = new Map<string, string>();

  // A list may be one lone item, so mappings written in place would double at every level.
  function reference(mapping: JsonSchema, key: string): JsonSchema {
    const content = JSON.stringify(mapping);
    let name = names.get(content);
    if (name === undefined) {
      name = key;
      for (let copy = 2; Object.hasOwn(definitions, name); copy++) name = `${key}${copy}`;
      names.set(content, name);
      definitions[name] = mapping;
    }
    return { $ref: `#/definitions/${name}` };
  }

  function withSharedKeys(mapping: JsonSchema): JsonSchema {
    const properties = Object.entries(mapping.properties ?? {}).map(([key, written]) => {
      const value = shared(written as JsonSchema, key);
      return [key, mapping.required?.includes(key) ? value : orEmpty(value)] as const;
    });
    return { ...mapping, properties: Object.fromEntries(properties) };
  }

  function shared(node: JsonSchema, key: string): JsonSchema {
    if (node.items) return { ...node, items: shared(node.items as JsonSchema, key) };
    if (node.anyOf) {
      const forms = node.anyOf.map((form) => shared(form, key));
      return { ...node, anyOf: forms.flatMap((form) => form.anyOf ?? [form]) };
    }
    if (!node.properties) return node;
    // Draft 7 ignores whatever stands beside a $ref.
    const { description, ...mapping } = node;
    const link = reference(withSharedKeys(mapping), key);
    return description === undefined ? link : { description, anyOf: [link] };
  }

  const root = z.toJSONSchema(schema, { io: "input", target: "draft-7" });
  return { ...withSharedKeys(root), definitions };
}
