import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { marked } from "marked";

export const root = join(import.meta.dirname, "../../..");

const inFolder = (folder) => readdirSync(join(root, folder)).map((name) => `${folder}/${name}`);

export const pages = [
  "README.md",
  ...inFolder("docs").filter((page) => page.endsWith(".md")),
  ...[...inFolder("packages"), ...inFolder("apps")].map((folder) => `${folder}/README.md`),
].filter((page) => existsSync(join(root, page)));

/** The fenced blocks and link targets of a page, in order. */
export function readPage(page) {
  const blocks = [];
  const links = [];
  const headings = [];
  let previous;
  const source = readFileSync(join(root, page), "utf8");
  marked.walkTokens(marked.lexer(source), (token) => {
    if (token.type === "link" || token.type === "image") links.push(token.href);
    if (token.type === "heading") headings.push(token.text);
    if (token.type === "code") {
      const [language, ...words] = (token.lang ?? "").split(" ");
      const file = words.find((word) => word.startsWith("file="))?.slice("file=".length);
      if (language === "text" && !file && previous?.type === "code")
        blocks.at(-1).output = token.text;
      blocks.push({ language, file, fragment: words.includes("fragment"), text: token.text });
    }
    if (token.type !== "space") previous = token;
  });
  return { source, blocks, links, headings };
}

/** Splits a console block into commands, each with the lines shown below it. */
export function readSession(text) {
  const steps = [];
  let heredocEnd;
  for (const line of text.split("\n")) {
    const last = steps.at(-1);
    if (heredocEnd || (last?.command.endsWith("\\") && last.shown.length === 0)) {
      last.command += `\n${line}`;
      if (line === heredocEnd) heredocEnd = undefined;
    } else if (line.startsWith("$ ")) {
      steps.push({ command: line.slice(2), shown: [] });
      heredocEnd = /<<-?\s*['"]?(\w+)/.exec(line)?.[1];
    } else if (line.trim() !== "" && line.trim() !== "…") {
      last.shown.push(line.trimEnd());
    }
  }
  return steps;
}
