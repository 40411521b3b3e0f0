import { Kernel } from "@plugbus/driver-core";
import { installPcResources } from "@plugbus/pc-resources";
import { hex } from "@plugbus/pnp-format";
import { describe, expect, it } from "vitest";
import { eisaBus, virtualRootModule } from "../src/index.js";

/** Probes slots 0 and 1 of a board whose slot 0 gives these five bytes. */
async function probe(bytes, commandLine = "") {
  const accesses = [];
  const ports = {
    read8(port) {
      accesses.push(hex(port));
      return bytes[port - 0xc80] ?? 0xff;
    },
    write8: (port, value) => accesses.push(`${hex(port)}=${hex(value)}`),
  };
  const kernel = new Kernel({ commandLine });
  installPcResources(kernel, { ports });
  await kernel.boot([virtualRootModule({ roots: [{ slotCount: 1 }] })]);
  return { accesses, cards: [...kernel.get(eisaBus).bus.devices()].map(({ data }) => data) };
}

const BOARD = [0x50, 0x6d, 0x50, 0x9a, 0x01];

describe("probing a slot", () => {
  it("only reads, and stops at the first byte of an empty slot", async () => {
    const { accesses, cards } = await probe(BOARD);
    expect(accesses).toEqual(["0xc80", "0xc81", "0xc82", "0xc83", "0xc84", "0x1c80"]);
    expect(cards).toMatchObject([{ id: "TCM509A", enabled: true, forced: false }]);
  });

  it("primes each byte of the id when it is told to", async () => {
    const { accesses } = await probe(BOARD, "eisa_bus.vlb_priming=1");
    expect(accesses.slice(0, 8).join(" ")).toBe(
      "0xc80=0x80 0xc80 0xc80=0x81 0xc81 0xc80=0x82 0xc82 0xc80=0x83 0xc83",
    );
  });

  it("heeds only bit 7 of the id's first byte, and bit 0 of the control byte", async () => {
    expect((await probe(BOARD.with(0, 0x80))).cards).toEqual([]);
    expect((await probe(BOARD.with(4, 0xfe))).cards).toMatchObject([{ enabled: false }]);
  });

  it("refuses more than 16 forced slots", async () => {
    await expect(probe(BOARD, `eisa_bus.enable_dev=${Array(17).fill(1)}`)).rejects.toThrow(
      "at most 16",
    );
  });
});
