import { gzipSync } from "node:zlib";
import { describe as group, expect, it } from "vitest";
import { codeInLink, decodeProject, encodeProject, linkTo } from "../src/project/code.js";
import { describe, projectOf } from "../src/project/project.js";
import { SavedWork } from "../src/project/saved-work.js";
import { tower } from "./helpers.js";
import { VERSION_1_LINK, VERSION_1_STORAGE } from "./version-1.js";

const codeOf = (json) => `1.${gzipSync(json).toString("base64url")}`;

function storageWith(items, room = Infinity) {
  const map = new Map(Object.entries(items));
  const storage = {
    get length() {
      return map.size;
    },
    key: (index) => [...map.keys()][index],
    getItem: (key) => map.get(key) ?? null,
    setItem(key, value) {
      if (!map.has(key) && map.size >= room) throw new Error("full");
      map.set(key, value);
    },
  };
  return () => storage;
}

group("a project's code", () => {
  it("opens a version 1 link", async () => {
    const project = await decodeProject(codeInLink(VERSION_1_LINK));
    expect(project.text).toBe("# kept\nversion: 1\nname: Première\nisapnp: [rom: a.yaml]\n");
    expect(describe(project).isapnp[0].label).toBe("a");
  });

  it("carries text and files exactly", async () => {
    const everyByte = Uint8Array.from({ length: 256 }, (_, byte) => byte);
    const project = { text: `${tower.text}# 🎹\0`, files: new Map([["__proto__", everyByte]]) };
    const link = new URL(linkTo(project, "http://127.0.0.1/a/?b#old"));
    expect(await decodeProject(codeInLink(link.hash))).toEqual(project);
  });

  it("refuses a code that is cut short or has a character changed", async () => {
    const code = encodeProject(tower);
    for (let at = 20; at < code.length - 2; at += 37) {
      await expect(decodeProject(code.slice(0, at))).rejects.toThrow("damaged");
      const changed = code.slice(0, at) + (code[at] === "A" ? "B" : "A") + code.slice(at + 1);
      await expect(decodeProject(changed)).rejects.toThrow("damaged");
    }
  });

  it.each([
    ["2.anything", "newer"],
    ["", "damaged"],
    ["1.***", "damaged"],
    [codeOf('{"text":5,"files":[]}'), "damaged"],
  ])("refuses %j as %s", async (code, word) => {
    await expect(decodeProject(code)).rejects.toThrow(word);
  });

  it("neither reads nor writes more than its limit", async () => {
    const text = " ".repeat(9 * 2 ** 20);
    await expect(decodeProject(codeOf(JSON.stringify({ text, files: [] })))).rejects.toThrow(
      "8 MiB",
    );
    expect(() => encodeProject(projectOf(text))).toThrow("8 MiB");
  });
});

group("saved work", () => {
  it("opens what version 1 saved", async () => {
    const saved = new SavedWork(storageWith(VERSION_1_STORAGE));
    expect(describe(await decodeProject(saved.current)).name).toBe("Première");
    const [{ code, time }] = saved.earlier();
    expect([describe(await decodeProject(code)).name, time]).toEqual(["Older", 1700000000000]);
  });

  it("overwrites its own work, and sets another tab's aside", () => {
    const storage = storageWith({});
    const [one, other] = [new SavedWork(storage), new SavedWork(storage)];
    one.save("a1");
    one.save("a2");
    other.save("b1");
    one.save("a3");
    expect([one.current, ...one.earlier().map(({ code }) => code)]).toEqual(["a3", "b1", "a2"]);
  });

  it("keeps what it has no room to set aside", () => {
    const saved = new SavedWork(storageWith({ "plugbus.workbench.current": "9.newer" }, 1));
    expect(() => saved.save("mine")).toThrow("full");
    expect(saved.current).toBe("9.newer");
  });
});
