import type { CardModel } from "@plugbus/catalogue";
import { readModels } from "@plugbus/machine-description";
import { parseYaml } from "../editing/yaml-editor.js";
import { fileOf, type Project } from "./project.js";

/** The owner's card models, inline or in files, of a project that reads without problems. */
export function ownModels(project: Project): CardModel[] {
  const { models } = parseYaml(project.text).toJS() as { models?: unknown };
  return [models]
    .flat()
    .filter(Boolean)
    .flatMap((entry) =>
      readModels(
        typeof entry === "string"
          ? fileOf(project, entry)
          : JSON.stringify({ version: 1, models: [entry] }),
      ),
    );
}
