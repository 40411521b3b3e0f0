import { findModel, isPnpModel, nearModels, searchKey } from "@plugbus/catalogue";
import type { CardModel, PnpModel } from "@plugbus/catalogue";
import { decodeText, described, listOf, mapping, quoted, readYaml } from "@plugbus/text-input";
import type { KeyPath } from "@plugbus/text-input";
import { checked, type Context } from "../checks.js";
import type { ReadOptions } from "../read.js";
import { firstRepeat } from "../sections/firmware-device.js";
import { modelSchema } from "../sections/models.js";
import { versionKey } from "../sections/version.js";
import { blaming, namedFile, refuse, type Source } from "../source.js";
import type { Fitting } from "./fitting.js";

function namedTwice(models: readonly CardModel[]): string | undefined {
  const repeat = firstRepeat(models.map(({ name }) => searchKey(name)));
  return repeat === undefined ? undefined : `two models are named ${quoted(repeat)}`;
}

/** Reads a file of card models, or throws an `InputError` with file, line and key. */
export function readModels(
  content: string | Uint8Array,
  options: Omit<ReadOptions, "readFile"> = {},
): CardModel[] {
  const { file = "models", encoding, checks } = options;
  // A model's addresses all have a length, so a segment leaves nothing in doubt.
  const model = modelSchema({ ...checks, warn: () => undefined });
  const schema = mapping({
    version: versionKey(),
    models: described("The card models", checked(listOf(model), namedTwice)),
  });
  const text = typeof content === "string" ? content : decodeText(content, encoding);
  return readYaml(text, file, schema).value.models;
}

export function ownModels(
  written: readonly (string | CardModel)[],
  source: Source,
  checks: Context,
): CardModel[] {
  const models = written.flatMap((file, index) =>
    typeof file === "string"
      ? blaming(source, ["models", index], () =>
          readModels(namedFile(source, file), { file, encoding: source.encoding, checks }),
        )
      : file,
  );
  const problem = namedTwice(models);
  return problem === undefined ? models : refuse(source, ["models"], problem);
}

function modelNamed(name: string, path: KeyPath, machine: Fitting): CardModel | PnpModel {
  const model = findModel(name, machine.ownModels);
  if (model) return model;
  const near = nearModels(name, machine.ownModels).map((each) => each.name);
  const hint =
    near.length > 0 ? `the nearest are ${near.join(", ")}` : '"plugbus cards" lists them';
  return refuse(machine.source, [...path, "model"], `there is no model ${quoted(name)}; ${hint}`);
}

export function cardModelNamed(name: string, path: KeyPath, machine: Fitting): CardModel {
  const model = modelNamed(name, path, machine);
  if (!isPnpModel(model)) return model;
  const problem = `${model.name} is a Plug and Play card; list it under isapnp`;
  return refuse(machine.source, [...path, "model"], problem);
}

export function pnpModelNamed(name: string, path: KeyPath, machine: Fitting): PnpModel {
  const model = modelNamed(name, path, machine);
  if (isPnpModel(model)) return model;
  const twin = findModel(`${name}-pnp`);
  const hint = twin ? `, or write ${twin.name}` : "";
  const problem = `${model.name} is not a Plug and Play card; list it under isa${hint}`;
  return refuse(machine.source, [...path, "model"], problem);
}
