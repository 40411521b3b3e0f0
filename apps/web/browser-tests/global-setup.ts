import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { build, preview } from "vite";

const root = fileURLToPath(new URL("..", import.meta.url));

function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = ["chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
  const found = process.env.PLUGBUS_CHROMIUM ?? onPath;
  if (!found) throw new Error("No chromium on PATH. Install it, or set PLUGBUS_CHROMIUM.");
  return found;
}

/** Builds the site, serves it from a folder below the root, and starts one browser for all tests. */
export default async function setUp({ provide }) {
  const executablePath = findChromium();
  // Vitest has set it to "test", which would build another site than the one that is shipped.
  process.env.NODE_ENV = "production";
  const site = { root, logLevel: "warn", build: { outDir: ".cache/site" } };
  await build(site);
  const server = await preview({
    ...site,
    // A missing file must be a 404, as on a static host.
    appType: "mpa",
    base: "/some/folder/",
    preview: { host: "127.0.0.1", port: 0 },
  });
  const browser = await chromium.launchServer({
    executablePath,
    host: "127.0.0.1",
    args: ["--disable-gpu", "--disable-quic"],
  });
  provide("site", server.resolvedUrls.local[0]);
  provide("browser", browser.wsEndpoint());
  return async () => {
    await browser.close();
    await server.close();
  };
}
