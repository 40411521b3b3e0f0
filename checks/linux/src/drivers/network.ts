import assert from "node:assert/strict";
import { hex, hexBytes } from "@plugbus/pnp-format";
import { type DriverCheck, interruptCount, placeOf } from "./check.js";

// The card has no cable: frames go no further than the chip model. The IP addresses are from the
// range that is kept for documentation.
const CARD = { ethernet: [0x02, 0x12, 0x34, 0x56, 0x78, 0x9a], ip: [192, 0, 2, 1] };
const PEER = { ethernet: [0x02, 0, 0, 0, 0, 0x01], ip: [192, 0, 2, 2] };
const ARP_FOR_IPV4 = [0x08, 0x06, 0, 1, 0x08, 0x00, 6, 4];
const SHORTEST_FRAME = 60;
/** Linux takes at most nine frames for one interrupt. */
const REQUESTS_IN_A_ROUND = 8;
/** Enough for the receive ring to wrap. */
const ROUNDS = 8;

function arp(operation: number, to: number[], from: typeof CARD, target: typeof CARD): Uint8Array {
  const frame = new Uint8Array(SHORTEST_FRAME);
  frame.set([
    ...to,
    ...from.ethernet,
    ...ARP_FOR_IPV4,
    0,
    operation,
    ...from.ethernet,
    ...from.ip,
    ...target.ethernet,
    ...target.ip,
  ]);
  return frame;
}

const resources = [
  { io: { min: "0x220", max: "0x380", align: 32, size: 32 } },
  { irq: [5, 10, 11] },
];

export const networkCheck: DriverCheck = {
  name: "ne reads the card's address, and answers frames by interrupt",
  cards: [
    {
      name: "lan",
      chip: { name: "ne2000", address: hexBytes(CARD.ethernet, ":") },
      card: { id: "TST0003", devices: [{ id: "PNP80D6", resources }] },
    },
  ],
  async run(guest) {
    const { shell, pc } = guest;
    const log = await shell.run("load ne; dmesg | tail");
    const { port, irq } = placeOf(guest, "lan");
    assert.ok(log.includes(`NE2000 found at ${hex(port)}, using IRQ ${irq}`), log);
    const address = await shell.run("cat /sys/class/net/eth0/address");
    assert.equal(address, `${hexBytes(CARD.ethernet, ":")}\n`);

    assert.equal(await shell.run(`ifconfig eth0 ${CARD.ip.join(".")} up`), "");
    const chip = pc.chip("lan", "ne2000");
    const request = arp(1, new Array<number>(6).fill(0xff), PEER, CARD);
    const reply = hexBytes(arp(2, PEER.ethernet, CARD, PEER));
    for (let round = 0; round < ROUNDS; round++) {
      for (let sent = 0; sent < REQUESTS_IN_A_ROUND; sent++) assert.ok(chip.receive(request));
      let replies = 0;
      for (let wait = 0; wait < 100 && replies < REQUESTS_IN_A_ROUND; wait++) {
        await shell.run("usleep 50000");
        replies += chip.takeSent().filter((frame) => hexBytes(frame) === reply).length;
      }
      assert.equal(replies, REQUESTS_IN_A_ROUND);
    }
    assert.ok((await interruptCount(guest, "NE2000")) > 0, "no interrupt was counted");
  },
};
