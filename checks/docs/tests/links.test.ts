import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { pages, readPage, root } from "./pages.js";

const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\d _-]/gu, "")
    .replaceAll(" ", "-");

function leadsSomewhere(page, link) {
  const [path, anchor] = link.split("#");
  const target = path ? join(dirname(page), path) : page;
  if (!existsSync(join(root, target))) return false;
  return !anchor || readPage(target).headings.map(anchorOf).includes(anchor);
}

test("every link within the project leads somewhere", () => {
  const broken = pages.flatMap((page) =>
    readPage(page)
      .links.filter((link) => !/^\w+:/.test(link) && !leadsSomewhere(page, link))
      .map((link) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test("no published README links to a file, since a registry page has only the README", () => {
  const published = pages.filter((page) => /^(?:packages\/|apps\/cli\/)/.test(page));
  const relative = published.flatMap((page) =>
    readPage(page)
      .links.filter((link) => !/^(?:https?:|#)/.test(link))
      .map((link) => `${page}: ${link}`),
  );
  expect(relative).toEqual([]);
});

test("every package has a README, and the main one lists every page", () => {
  const readmes = readdirSync(join(root, "packages")).map((name) => `packages/${name}/README.md`);
  expect(pages).toEqual(expect.arrayContaining(readmes));
  const manual = pages.filter((page) => page.startsWith("docs/"));
  expect(readPage("README.md").links).toEqual(expect.arrayContaining(manual));
});
