import { gzipSync } from "node:zlib";
import { describe as group, expect, it } from "vitest";
import { codeInLink, decodeProject, encodeProject, linkTo } from "../src/project/code.js";
import { takeFiles } from "../src/project/dropped-files.js";
import { withTextIn } from "../src/project/files.js";
import { describe, projectOf, readProject } from "../src/project/project.js";
import { SavedWork } from "../src/project/saved-work.js";
import { dump, file, hasStored, stored, tower } from "./helpers.js";
import { VERSION_1_LINK, VERSION_1_STORAGE } from "./version-1.js";

const codeOf = (json) => `1.${gzipSync(json).toString("base64url")}`;

function storageWith(items = {}, room = Infinity) {
  const map = new Map(Object.entries(items));
  return {
    get length() {
      return map.size;
    },
    key: (index) => [...map.keys()][index],
    getItem: (key) => map.get(key) ?? null,
    removeItem: (key) => map.delete(key),
    setItem(key, value) {
      const others = [...map].filter(([other]) => other !== key).map(([, held]) => held);
      if (others.join("").length + value.length > room) throw new Error("full");
      map.set(key, value);
    },
  };
}

const tabOf = (localStorage) => new SavedWork({ localStorage, sessionStorage: storageWith() });
const codesIn = (saved) => saved.list().map(({ code }) => code);
const throughLink = (project) =>
  decodeProject(codeInLink(new URL(linkTo(project, "http://127.0.0.1/a/?b#old")).hash));

group("a project's code", () => {
  it("opens a version 1 link", async () => {
    const project = await decodeProject(codeInLink(VERSION_1_LINK));
    expect(project.text).toBe("# kept\nversion: 1\nname: Première\nisapnp: [rom: a.yaml]\n");
    expect(describe(project).isapnp[0].label).toBe("a");
  });

  it("carries text and files exactly", async () => {
    const everyByte = Uint8Array.from({ length: 256 }, (_, byte) => byte);
    const text = `${tower.text}pnpIds: __proto__ # 🎹\0`;
    const project = { text, files: new Map([["__proto__", everyByte]]) };
    expect(await throughLink(project)).toEqual(project);
  });

  it.each([".", ")", "%20", ").", ",", "%22%3E", "!", " and more"])(
    "opens a link that is followed by %j",
    (rest) => {
      expect(codeInLink(VERSION_1_LINK + rest)).toBe(codeInLink(VERSION_1_LINK));
    },
  );

  it("leaves drafts, and files that the description does not name, out of a link", async () => {
    const dumps = [file("a.bin", dump("TST0001")), file("b.bin", dump("TST0002"))];
    const both = withTextIn(takeFiles(tower, dumps).project, "drafts", "a", "id: half");
    const one = { ...both, text: both.text.replace("  - rom: b.bin\n", "") };
    const broken = { ...one, text: `name: "never closed\n${one.text}` };
    for (const project of [one, broken]) {
      expect([...(await throughLink(project)).files.keys()]).toEqual(["a.bin"]);
    }
    expect(await decodeProject(encodeProject(one))).toEqual(one);
  });

  it.skipIf(!hasStored)("opens the stored link of the first release whole", async () => {
    const project = await decodeProject(codeInLink(stored("share-link.txt")));
    expect(project.text.trim()).toBe(stored("share-link.expected.txt").trim());
    expect(describe(project).isapnp.map(({ label }) => label)).toEqual(["modem", "CT2940"]);
    expect(await throughLink(project)).toEqual(project);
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
    const saved = tabOf(storageWith(VERSION_1_STORAGE));
    expect(describe(await decodeProject(saved.resume().code)).name).toBe("Première");
    const { code, time } = saved.list()[1];
    expect([describe(await decodeProject(code)).name, time]).toEqual(["Older", 1700000000000]);
  });

  it.skipIf(!hasStored)(
    "opens every machine in the stored state of the first release",
    async () => {
      const { localStorage } = JSON.parse(stored("saved-state.json"));
      const saved = tabOf(storageWith(localStorage));
      expect(saved.resume().code).toBe(localStorage["plugbus.workbench.current"]);
      expect(new Set(codesIn(saved))).toEqual(new Set(Object.values(localStorage)));
      for (const code of codesIn(saved)) {
        expect(readProject(await decodeProject(code)).problems).toBeUndefined();
      }
    },
  );

  it("gives two tabs that edit one machine by turns an entry each, and each its own back", () => {
    const storage = storageWith();
    const tabs = [tabOf(storage), tabOf(storage)];
    const keys = Array(2).fill(tabs[0].save({ code: "first" }));
    for (const turn of [1, 2, 3]) {
      tabs.forEach((tab, at) => {
        const code = `${"ab"[at]}${turn}`;
        keys[at] = tab.save({ code, key: keys[at] });
        tab.showInTab({ code, key: keys[at] });
      });
    }
    expect(codesIn(tabs[0])).toEqual(["b3", "a3"]);
    expect(tabs.map((tab) => tab.resume().code)).toEqual(["a3", "b3"]);
    expect(tabOf(storage).resume().code).toBe("b3");
  });

  it("lists a machine once, and does not take over another that it was equal to", () => {
    const saved = tabOf(storageWith());
    saved.save({ code: "same" });
    const key = saved.save({ code: "same", key: saved.save({ code: "other" }) });
    expect(codesIn(saved)).toEqual(["same"]);
    saved.save({ code: "edited", key });
    expect(codesIn(saved)).toEqual(["edited", "same"]);
  });

  it("keeps what it has when there is no room for more", () => {
    const saved = tabOf(storageWith({ "plugbus.workbench.current": "9.newer" }, 8));
    const { key } = saved.resume();
    expect(() => saved.save({ code: "mine" })).toThrow("full");
    expect(() => saved.save({ code: "far too long", key })).toThrow("full");
    expect(saved.resume().code).toBe("9.newer");
  });
});
