import { defaultClientConditions, defineConfig } from "vite";
import { manual } from "./manual/plugin.js";

const policy = [
  "default-src 'none'",
  "script-src 'self'",
  "worker-src 'self'",
  "style-src 'self'",
  // Chromium itself writes style attributes when text is replaced in the editor.
  "style-src-attr 'unsafe-inline'",
  "img-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

/** Only in the built page: the development server needs a socket and inline styles. */
const contentSecurityPolicy = {
  name: "content-security-policy",
  apply: "build",
  transformIndexHtml: (html) =>
    html.replace(
      "<title>",
      `<meta http-equiv="Content-Security-Policy" content="${policy}" />\n    <title>`,
    ),
};

export default defineConfig({
  base: "./",
  plugins: [contentSecurityPolicy, manual()],
  resolve: { conditions: ["@plugbus/source", ...defaultClientConditions] },
  // Not every browser can parse `using`.
  oxc: { target: "es2023" },
  // The worker's imports are found at once, so the development server need not reload the page.
  optimizeDeps: { entries: ["index.html", "src/engine/worker.ts"] },
  worker: { format: "es" },
  build: {
    target: "es2023",
    assetsInlineLimit: 0,
    modulePreload: false,
    // One chunk, so that the polyfill in src/disposal.ts runs before any library.
    chunkSizeWarningLimit: 1500,
  },
});
