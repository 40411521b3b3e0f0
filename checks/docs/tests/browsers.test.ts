// A library that promises browsers either does without Symbol.dispose, or its README says what to load.
import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { pages, readPage, root } from "./pages.js";

async function bundled(contents) {
  const { outputFiles } = await build({
    stdin: { contents, loader: "ts", resolveDir: `${root}/checks/docs` },
    conditions: ["@plugbus/source"],
    bundle: true,
    write: false,
    format: "esm",
    target: "es2023",
  });
  return outputFiles[0].text;
}

const polyfillOf = (page) => readPage(page).blocks.find(({ file }) => file === "disposal.js")?.text;
const promising = pages.filter(
  (page) => page.startsWith("packages/") && /\bbrowsers?\b/.test(readPage(page).source),
);

test.each(promising)("%s names the polyfill if the package needs it", async (page) => {
  const code = await bundled(`export * from "../../${page.replace("README.md", "src/index.ts")}";`);
  expect(polyfillOf(page) !== undefined).toBe(/Symbol\.(?:dispose|asyncDispose)/.test(code));
});

test("with that polyfill, a machine boots in a realm with only what browsers have", async () => {
  const page = "packages/machine/README.md";
  const { text, output } = readPage(page).blocks.find(({ language }) => language === "ts");
  const printed = [];
  const realm = {
    console: { log: (value) => printed.push(String(value)) },
    ...{ AbortController, AbortSignal, MessageChannel, TextDecoder, TextEncoder },
    ...{ clearTimeout, performance, queueMicrotask, setTimeout, structuredClone },
  };
  await runInNewContext(`${polyfillOf(page)}\n(async () => {${await bundled(text)}})()`, realm);
  expect(printed).toEqual(["00:01.00 serial /dev/ttyS1", output.trim().split("\n").at(-1)]);
});
