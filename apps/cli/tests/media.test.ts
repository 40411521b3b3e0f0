import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { mediaFiles } from "../src/machine/media-files.js";
import { plugbus, scratchFolder } from "./run-plugbus.js";

const WAV = "RIFF\0\0\0\0WAVE";

function filesIn(contents) {
  const folder = scratchFolder(contents);
  const text = (name) => readFileSync(join(folder, name), "latin1");
  return { folder, text, files: mediaFiles((path) => join(folder, path)) };
}

describe("media files", () => {
  it("replace only a recording of their own kind that is no input", () => {
    const { files } = filesIn({ "notes.txt": "notes", "old.wav": WAV, "in.wav": WAV, empty: "" });
    files.read("in.wav");
    expect(() => files.writer("notes.txt", "wav")).toThrow("is not a WAV file");
    expect(() => files.writer("old.wav", "pcap")).toThrow("is not a pcap file");
    expect(() => files.writer("in.wav", "wav")).toThrow("this is an input");
    expect(() => files.writer("no/such.wav", "wav")).toThrow("no such file or folder");
    for (const name of ["old.wav", "empty", "new.wav"]) {
      expect(files.writer(name, "wav")).toBeTypeOf("function");
    }
  });

  it("keep both versions of an image that something else changed", () => {
    const { files, folder, text } = filesIn({ "a.img": "first" });
    const write = files.writer("a.img", "image");
    write([Buffer.from("sec"), Buffer.from("ond")]);
    expect(text("a.img")).toBe("second");
    writeFileSync(join(folder, "a.img"), "theirs!");
    expect(() => write([Buffer.from("ours")])).toThrow(/changed it meanwhile.*a\.img\.unsaved$/);
    expect([text("a.img"), text("a.img.unsaved")]).toEqual(["theirs!", "ours"]);
  });
});

describe("a machine with a disk image", () => {
  const description = (options) =>
    `{ version: 1, drivers: [], isa: [{ name: hd, chip: { name: ata, ${options} }, io: 0x1f0-0x1f7 }] }`;
  const writeSector = ["outb 0x1f7 0x30", ...new Array(256).fill("outw 0x1f0 0x4141"), "sleep 1"];

  it.each([
    ["image: a.img, writable: true", "A"],
    ["image: a.img", "-"],
  ])("with %s leaves it full of %s", (options, letter) => {
    const { folder, text } = filesIn({ "m.yaml": description(options), "a.img": "-".repeat(512) });
    const { status } = plugbus(["shell", join(folder, "m.yaml")], {
      input: writeSector.join("\n"),
    });
    expect([status, text("a.img"), readdirSync(folder)]).toEqual([
      0,
      letter.repeat(512),
      ["a.img", "m.yaml"],
    ]);
  });

  it.each([
    ["b.img", "hd: b.img: cannot read: no such file or folder"],
    [
      "a.img",
      "hd: a.img: a raw disk image is a whole number of 512-byte sectors, but this one has 3 bytes",
    ],
  ])("does not boot with %s", (image, message) => {
    const cwd = scratchFolder({ "m.yaml": description(`image: ${image}`), "a.img": "odd" });
    expect(plugbus(["boot", "m.yaml"], { cwd })).toEqual({
      status: 2,
      stdout: "",
      stderr: `plugbus: ${message}\n`,
    });
  });
});
