import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { loadImage } from "@plugbus/card-image";
import { describe, expect, it } from "vitest";
import { plugbus, scratchFolder } from "./run-plugbus.js";

const yaml = `version: 1
id: TST0100
name: "Modem \\x1b[2J é"
devices:
  - id: TST0001
    compatible: [PNP0501]
    resources:
      - io: 0x3e8-0x3ef
      - irq: [5, 7]
size: 128
`;
const healthy = Buffer.from(loadImage(Buffer.from(yaml), { file: "card.yaml" }).bytes);
// The high byte of the port range's maximum.
const rottenAt = healthy.indexOf(0x47) + 5;
const rotten = healthy.with(rottenAt, 0x01);

function workshop() {
  const cwd = scratchFolder({ "card.yaml": yaml, "good.bin": healthy, "bad.bin": rotten });
  return {
    cwd,
    rom: (words, input = "") => plugbus(["rom", ...words.split(" ")], { cwd, input }),
    read: (name) => readFileSync(join(cwd, name)),
  };
}

describe("plugbus rom", { timeout: 60_000 }, () => {
  it("builds YAML and decodes it again", () => {
    const { rom, read } = workshop();
    expect(rom("build card.yaml -o out.bin")).toEqual({ status: 0, stdout: "", stderr: "" });
    expect(read("out.bin")).toEqual(healthy);
    expect(rom("decode out.bin")).toEqual({ status: 0, stdout: yaml, stderr: "" });
  });

  it("carries a damaged image through a pipe unchanged, and mentions the damage", () => {
    const { rom, read } = workshop();
    const decoded = rom("decode bad.bin");
    expect(decoded.stderr).toContain("below its minimum");
    expect(rom("build - -o out.bin", decoded.stdout).status).toBe(0);
    expect([...read("out.bin")]).toEqual([...rotten]);
  });

  it("writes nothing for YAML with a mistake", () => {
    const { rom, cwd } = workshop();
    const { status, stderr } = rom("build - -o out.bin", yaml.replace("irq", "riq"));
    expect(status).toBe(2);
    expect(stderr).toMatch(/:9:\d+: .*did you mean "irq"/);
    expect(existsSync(join(cwd, "out.bin"))).toBe(false);
  });

  it("checks with status 0, 1 or 2, and goes on after a file it cannot read", () => {
    const { rom } = workshop();
    expect(rom("check good.bin").status).toBe(0);
    const { status, stdout } = rom("check bad.bin");
    expect(status).toBe(1);
    expect(stdout).toContain(`damage at offset ${rottenAt - 5} `);
    const several = rom("check --json none.bin bad.bin");
    expect(several.status).toBe(2);
    expect(JSON.parse(several.stdout)).toMatchObject({ id: "TST0100", damaged: true });
  });

  it("shows a fault under its tag in the hex view, and no raw control character", () => {
    const { stdout } = workshop().rom("check --hex bad.bin");
    expect(stdout).toMatch(/47 01 e8 03 e8 01 01 08 +io .*\n +\^ damage/);
    expect(stdout).toContain('name "Modem \\x1b[2J é"');
  });

  it("compares by meaning", () => {
    const { rom } = workshop();
    expect(rom("diff good.bin card.yaml")).toMatchObject({ status: 0, stdout: "identical\n" });
    const { status, stdout } = rom("diff good.bin bad.bin");
    expect(status).toBe(1);
    expect(stdout).toContain("device 0 (TST0001)\n  - io 0x3e8-0x3ef\n");
  });

  it("repairs into another file", () => {
    const { rom, read } = workshop();
    expect(rom("repair bad.bin -o out.bin")).toMatchObject({ status: 0, stderr: "" });
    expect(read("out.bin")).toEqual(healthy);
  });

  it("says when it is not sure, and lets the owner vouch for the content", () => {
    const { rom } = workshop();
    const careless = healthy.with(8, healthy[8] ^ 0x5d);
    const unsure = rom("repair -", careless);
    expect(unsure.status).toBe(1);
    expect(unsure.stdout).toContain("not sure");
    expect(rom("repair - --checksums-only", careless).status).toBe(0);
  });

  it.each(["repair", "decode", "build"])(
    "%s never overwrites its input, even by a link",
    (verb) => {
      const { rom, read, cwd } = workshop();
      symlinkSync("bad.bin", join(cwd, "link.bin"));
      expect(rom(`${verb} bad.bin -o link.bin`).status).toBe(2);
      expect([...read("bad.bin")]).toEqual([...rotten]);
    },
  );
});
