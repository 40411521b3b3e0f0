import { readFile } from "node:fs/promises";
import { chromium } from "playwright-core";
import { expect, inject, onTestFinished } from "vitest";
import { awkward } from "../tests/helpers.js";

export const site = inject("site");
export const PHONE = { width: 360, height: 740 };

/** Opens the site in a fresh profile. The test fails on any page error or outside request. */
export async function openWorkbench({ prepare, hash = "", ...options } = {}) {
  const browser = await chromium.connect(inject("browser"));
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, ...options });
  context.setDefaultTimeout(60_000);
  const mishaps = [];
  context.on("weberror", (event) => mishaps.push(event.error().message));
  context.on("console", (message) => message.type() === "error" && mishaps.push(message.text()));
  context.on("request", (request) => {
    const url = request.url();
    // A blob is made in the page, so a request for one goes nowhere.
    if (!url.startsWith(site) && !url.startsWith("blob:")) mishaps.push(`request for ${url}`);
  });
  onTestFinished(async () => {
    await browser.close();
    expect(mishaps).toEqual([]);
  });
  await prepare?.(context);
  return openTab(context, mishaps, hash);
}

async function openTab(context, mishaps, hash = "") {
  const page = await context.newPage();
  await page.goto(site + hash);

  const idle = () => page.locator("main[data-busy=false]").waitFor();
  const button = (name) => page.getByRole("button", { name, exact: typeof name === "string" });
  const bench = {
    page,
    mishaps,
    idle,
    anotherTab: () => openTab(context, mishaps),
    async reload() {
      await page.reload();
      await idle();
    },
    button,
    status: page.locator("header").getByRole("status"),
    editor: (of = "the description") => page.getByRole("textbox", { name: of, exact: true }),
    line: (name) => page.locator(`[data-line="${name}"]`),
    device: (name) => page.locator(`[data-device="${name}"]`),
    tab: (name) => page.getByRole("tab", { name, exact: true }).click(),
    async click(name) {
      await button(name).click();
      await idle();
    },
    async addCard(model, kind) {
      await bench.click("Add a card");
      if (kind) await bench.click(kind);
      await bench.click(new RegExp(` ${model} · `));
    },
    async choose(label, option) {
      await page.getByLabel(label, { exact: true }).selectOption(option);
      await idle();
    },
    async enter(label, text) {
      await page.getByLabel(label, { exact: true }).fill(text);
      await page.keyboard.press("Enter");
    },
    /** Drops one of the awkward cards, under its own name. */
    async dropCard(name) {
      await bench.drop({ [`${name}.bin`]: awkward[name](0x300) });
      await page.getByText(`Added 1 card from ${name}.bin`).waitFor();
      await idle();
    },
    /** Replaces the description's text, as pasting would. */
    async paste(text) {
      await bench.tab("YAML");
      await bench.editor().press("ControlOrMeta+a");
      await page.keyboard.insertText(text);
    },
    async drop(files) {
      const listed = Object.entries(files).map(([name, data]) => [name, [...Buffer.from(data)]]);
      const dataTransfer = await page.evaluateHandle((all) => {
        const transfer = new DataTransfer();
        for (const [name, bytes] of all)
          transfer.items.add(new File([new Uint8Array(bytes)], name));
        return transfer;
      }, listed);
      await page.dispatchEvent("main", "drop", { dataTransfer });
    },
    async download(name) {
      const [file] = await Promise.all([page.waitForEvent("download"), button(name).click()]);
      const chunks = await (await file.createReadStream()).toArray();
      return { name: file.suggestedFilename(), bytes: Buffer.concat(chunks) };
    },
    async exported(name) {
      await bench.click("Export");
      const file = await bench.download(new RegExp(`^${name}`));
      await page.keyboard.press("Escape");
      return file;
    },
    yaml: async () => (await bench.exported("Description")).bytes.toString(),
  };
  await idle();
  return bench;
}

/** Waits until an element's text has this in it, or matches. */
export function shows(locator, text) {
  return expect.poll(async () => (await locator.allTextContents()).join("\n")).toMatch(text);
}

export function example(name) {
  return readFile(new URL(`../../cli/examples/${name}.yaml`, import.meta.url), "utf8");
}
