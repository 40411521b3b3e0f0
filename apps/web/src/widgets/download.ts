import type { Download } from "../project/exports.js";

const KEPT_MILLISECONDS = 60_000;

export function download({ name, content }: Download): void {
  const part = typeof content === "string" ? content : content.slice();
  const href = URL.createObjectURL(new Blob([part], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MILLISECONDS);
}
