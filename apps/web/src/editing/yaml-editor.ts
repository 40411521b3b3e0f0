import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  parseDocument,
  Scalar,
  visit,
  YAMLMap,
  YAMLSeq,
  type Document,
  type Node,
} from "yaml";
import { carryOver } from "./splice.js";

/** Every scalar stays text, as it does for the reader, so 0x220 is never turned into 544. */
export function parseYaml(text: string): Document {
  return parseDocument(text, { schema: "failsafe", merge: true });
}

/** `[irq: 5]` holds a mapping that has no braces, and the library would give it some. */
function withoutBraces(item: unknown): unknown {
  const [pair, second] = isMap(item) ? item.items : [];
  if (!isMap(item) || second || !isScalar(pair?.key)) return item;
  return item.range && item.range[0] === pair.key.range?.[0] ? pair : item;
}

function render(document: Document): string {
  const copy = document.clone();
  visit(copy, {
    Seq(_, list) {
      if (list.flow) list.items = list.items.map(withoutBraces);
    },
  });
  return copy.toString({ lineWidth: 100, flowCollectionPadding: false });
}

const READS_AS_NULL = /^(?:|~|null)$/i;

function isLeftOut(node: unknown): boolean {
  if (!isScalar(node)) return !node;
  return node.type === "PLAIN" && READS_AS_NULL.test(String(node.value));
}

/**
 * Edits of a description's document. They know that a lone value stands for a list of one, and
 * that a change to an anchored node must not reach its aliases.
 */
export class YamlEditor {
  readonly root: YAMLMap;
  readonly #document: Document;

  constructor(document: Document) {
    if (!isMap(document.contents)) throw new Error("the description is not a mapping");
    this.#document = document;
    this.root = document.contents;
  }

  /** A user's words, quoted if they would be read as something else. */
  text(value = ""): Scalar {
    const scalar = new Scalar(value);
    if (READS_AS_NULL.test(value) || /^(?:true|false)$/.test(value)) scalar.type = "QUOTE_DOUBLE";
    return scalar;
  }

  /** A lone value, or a list on one line. */
  values(items: readonly string[]): Node {
    return this.inline(items.length === 1 ? items[0] : items);
  }

  /** A mapping or a list on one line. */
  inline(value: unknown): Node {
    return this.#document.createNode(value, { flow: true });
  }

  /** The mapping at a path of keys, which is made if need be. */
  mapping(path: readonly string[], from = this.root): YAMLMap {
    return path.reduce((parent, key) => {
      const child = this.#own(parent.get(key, true));
      const mapping = isMap(child) ? child : new YAMLMap();
      parent.set(key, mapping);
      return mapping;
    }, from);
  }

  /** The list at a path of keys, which is made if need be. */
  list(path: readonly string[], from = this.root): YAMLSeq {
    const [parent, key] = [this.mapping(path.slice(0, -1), from), path.at(-1)];
    const child = this.#own(parent.get(key, true));
    if (isSeq(child)) {
      parent.set(key, child);
      return child;
    }
    const list = new YAMLSeq();
    if (!isLeftOut(child)) list.items.push(child);
    else if (isNode(child)) list.commentBefore = child.comment ?? child.commentBefore ?? null;
    parent.set(key, list);
    return list;
  }

  entry(path: readonly string[], index: number, from = this.root): YAMLMap {
    const { items } = this.list(path, from);
    const entry = this.#own(items[index]);
    if (!isMap(entry)) throw new Error(`${path.join(".")} has no entry ${index}`);
    items[index] = entry;
    return entry;
  }

  append(path: readonly string[], value: unknown, from = this.root): void {
    const list = this.list(path, from);
    const node = this.#document.createNode(value);
    if (list.items.length === 0) list.flow = isScalar(node);
    list.items.push(node);
  }

  /** Removes the items whose index `matches` picks, and then the list if it is empty. */
  remove(path: readonly string[], matches: (index: number) => boolean): void {
    const list = this.list(path);
    for (const item of list.items.filter((_, index) => matches(index))) this.#releaseAll(item);
    list.items = list.items.filter((_, index) => !matches(index));
    if (list.items.length > 0) return;
    const parent = this.mapping(path.slice(0, -1));
    parent.delete(path.at(-1));
    if (parent.items.length === 0) this.root.delete(path[0]);
  }

  /** The comment beside the old value stays. */
  set(mapping: YAMLMap, key: string, value: unknown): void {
    const old = mapping.get(key, true) as unknown;
    const node = this.#document.createNode(value);
    this.#releaseAll(old);
    if (isNode(old) && old.comment) node.comment = old.comment;
    const pair = mapping.items.find((item) => isScalar(item.key) && item.key.value === key);
    if (pair) pair.value = node;
    else mapping.add(this.#document.createPair(key, node));
  }

  rename(mapping: YAMLMap, from: string, to: string): void {
    mapping.delete(to);
    for (const { key } of mapping.items) if (isScalar(key) && key.value === from) key.value = to;
  }

  delete(mapping: YAMLMap, key: string): void {
    this.#releaseAll(mapping.get(key, true));
    mapping.delete(key);
  }

  /** A node that can be changed without changing another place. */
  #own(node: unknown): unknown {
    if (isAlias(node)) return this.#copy(node.resolve(this.#document));
    if (isNode(node)) this.#release(node);
    return node;
  }

  #copy(node: Node | undefined): Node | undefined {
    const copy = node?.clone() as Node | undefined;
    visit(copy ?? null, {
      Value: (_, inner) => {
        delete inner.anchor;
      },
    });
    return copy;
  }

  /** Gives each alias of a node a copy of its own. */
  #release(node: Node): void {
    if (!node.anchor) return;
    visit(this.#document, {
      Alias: (_, alias) => (alias.resolve(this.#document) === node ? this.#copy(node) : undefined),
    });
  }

  #releaseAll(node: unknown): void {
    if (isNode(node)) visit(node, { Value: (_, inner) => this.#release(inner) });
  }
}

/** Comments survive, and the text outside the changed stretch keeps its layout where it can. */
export function editYaml(text: string, edit: (yaml: YamlEditor) => void): string {
  const document = parseYaml(text);
  const before = render(document);
  edit(new YamlEditor(document));
  const after = render(document);
  if (after === before) return text;
  const gentle = carryOver(text, before, after);
  const check = parseYaml(gentle);
  const isSame = check.errors.length === 0 && render(check) === render(parseYaml(after));
  return isSame ? gentle : after;
}
