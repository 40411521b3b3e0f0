// Puts the project's Markdown pages into the site as HTML, under manual/, so that they need no network.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { Marked } from "marked";

const repository = new URL("../../../", import.meta.url);
const TYPES = {
  ".html": "text/html",
  ".css": "text/css",
  ".png": "image/png",
  ".svg": "image/svg+xml",
};
const POLICY = "default-src 'none'; style-src 'self'; img-src 'self'";

const read = (path) => readFileSync(new URL(path, repository));
const list = (folder) => readdirSync(new URL(folder, repository)).map((name) => folder + name);
const escaped = (text) => text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
const siteName = (path) => path.replace(/README\.md$/, "index.md").replace(/\.md$/, ".html");

function sources() {
  const readmes = list("packages/").map((folder) => `${folder}/README.md`);
  return ["README.md", ...list("docs/"), ...readmes].filter(
    (path) => /\.(?:md|png)$/.test(path) && existsSync(new URL(path, repository)),
  );
}

/** The anchor that Git hosts give a heading, which is what the pages link to. */
function anchorOf(heading) {
  const kept = heading.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, "");
  return kept.replaceAll(" ", "-");
}

function renderPage(path, published) {
  const folder = posix.dirname(path);
  const to = (target) => escaped(posix.relative(`/manual/${folder}`, `/manual/${target}`));
  let title;
  const renderer = {
    heading({ depth, text, tokens }) {
      title ??= text;
      return `<h${depth} id="${anchorOf(text)}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
    },
    link({ href, tokens }) {
      if (/^(?:#|https?:)/.test(href)) return false;
      const [file, anchor] = href.split("#");
      const target = [file, `${file}/README.md`]
        .map((name) => posix.join(folder, name))
        .find((name) => published.includes(name));
      const text = this.parser.parseInline(tokens);
      // Source files are not part of the site.
      if (!target) return text;
      return `<a href="${to(siteName(target))}${anchor ? `#${escaped(anchor)}` : ""}">${text}</a>`;
    },
    html: ({ text }) => (text.startsWith("<!--") ? "" : escaped(text)),
  };
  const body = new Marked({ renderer }).parse(read(path).toString());
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(title ?? path)} · plugbus manual</title>
<link rel="icon" href="${to("logo.svg")}">
<link rel="stylesheet" href="${to("manual.css")}">
<nav><a href="${to("index.html")}#manual">All pages of the manual</a> <a href="${to("../index.html")}">Workbench</a></nav>
<main>
${body.replace(/<(pre|table)>/g, '<$1 tabindex="0">')}</main>
</html>
`;
}

/** For each file of the manual, a function that makes it. */
function files() {
  const published = sources();
  return new Map([
    ...published.map((path) => [
      siteName(path),
      () => (path.endsWith(".md") ? renderPage(path, published) : read(path)),
    ]),
    ["logo.svg", () => read("apps/web/src/logo.svg")],
    [
      "manual.css",
      () => `${read("apps/web/src/styles/tokens.css")}${read("apps/web/manual/manual.css")}`,
    ],
  ]);
}

export function manual() {
  return {
    name: "manual",
    configureServer(server) {
      server.middlewares.use("/manual", (request, response, next) => {
        const name = request.url.slice(1).replace(/\?.*/, "");
        const make = files().get(name);
        if (!make) return next();
        response.setHeader("Content-Type", TYPES[posix.extname(name)]);
        response.end(make());
      });
    },
    generateBundle() {
      for (const [name, make] of files()) {
        this.emitFile({ type: "asset", fileName: `manual/${name}`, source: make() });
      }
    },
  };
}
