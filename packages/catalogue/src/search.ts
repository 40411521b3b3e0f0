import { cardModels, isPnpModel, pnpModels, searchKey } from "./catalogue.js";
import type { CardModel, PnpModel } from "./model.js";

type AnyModel = CardModel | PnpModel;

const MOST_NEAR_MATCHES = 5;
const LEAST_LIKENESS = 0.4;

function allModels(own: readonly CardModel[]): AnyModel[] {
  const replaced = new Set(own.map(({ name }) => searchKey(name)));
  const builtIn = [...cardModels(), ...pnpModels()];
  return [...own, ...builtIn.filter(({ name }) => !replaced.has(searchKey(name)))];
}

/** The models that have all these words in their name, title, kind or ids; all, for no words. */
export function searchModels(words: string, own: readonly CardModel[] = []): AnyModel[] {
  const keys = words.split(/\s+/).map(searchKey);
  const isNamed = ({ name }: AnyModel): number => Number(searchKey(name) === searchKey(words));
  return allModels(own)
    .filter((model) => {
      const ids = isPnpModel(model)
        ? ["pnp", model.id, ...model.devices.flatMap((d) => d.ids)]
        : [];
      const fields = [model.name, model.title, model.kind, ...ids].map(searchKey);
      return keys.every((key) => fields.some((field) => field.includes(key)));
    })
    .sort((a, b) => isNamed(b) - isNamed(a));
}

/** Pairs of neighbouring characters, with the start and the end counting as characters. */
function bigrams(text: string): Set<string> {
  const padded = `^${searchKey(text)}$`;
  return new Set(Array.from({ length: padded.length - 1 }, (_, at) => padded.slice(at, at + 2)));
}

/** Dice's coefficient: 1 for the same text, 0 for texts with no bigram in common. */
function likeness(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  return (2 * [...a].filter((pair) => b.has(pair)).length) / (a.size + b.size);
}

/** The models that someone who wrote an unknown name may have meant, the likeliest first. */
export function nearModels(name: string, own: readonly CardModel[] = []): AnyModel[] {
  const wanted = bigrams(name);
  const found = new Set(searchKey(name) ? searchModels(name, own).map((model) => model.name) : []);
  return allModels(own)
    .map((model) => {
      const title = model.title.replace(/[(,].*/, "");
      const texts = [title, ...model.title.split(/[\s,()]+/)];
      const byTitle = Math.max(...texts.map((text) => likeness(wanted, bigrams(text))));
      const byName = likeness(wanted, bigrams(model.name));
      return { model, score: Math.max(byName, 0.8 * byTitle) + Number(found.has(model.name)) };
    })
    .filter(({ score }) => score >= LEAST_LIKENESS)
    .sort((a, b) => b.score - a.score)
    .slice(0, MOST_NEAR_MATCHES)
    .map(({ model }) => model);
}
