import { corpusPath, corpusText } from "@plugbus/test-corpus";
import { existsSync } from "node:fs";
import { addCard, catalogue } from "../src/catalogue/catalogue.js";
import { firstExample } from "../src/catalogue/examples.js";
import { imageOfYaml } from "../src/project/card-images.js";
import { projectOf } from "../src/project/project.js";

export const tower = projectOf(firstExample.text);

export function withCards(project, ...titles) {
  const cardOf = (title) => catalogue().find((card) => card.title === title);
  return titles.reduce((now, title) => addCard(now, cardOf(title)), project);
}

/** What users of the first release stored. It lies beside the corpus. */
export const hasStored = existsSync(corpusPath("../compat/stored"));
export const stored = (name) => corpusText("../compat/stored", name);

export function cardYaml(id, name = "Test card") {
  return `id: ${id}
name: ${JSON.stringify(name)}
devices:
  - id: ${id}
    resources:
      - io: { min: 0x100, max: 0x180, align: 8, size: 8 }
`;
}

export const dump = (id, name) => imageOfYaml(cardYaml(id, name)).bytes;
export const file = (name, content) => ({ name, bytes: new Uint8Array(Buffer.from(content)) });
