import assert from "node:assert/strict";
import type { Guest } from "../guest/linux.js";
import { type DriverCheck, placeOf, interruptCount } from "./check.js";

const MODEM_CONTROL = 4;
const LOOPBACK_WITH_INTERRUPTS = 0x1b;
/** Many times the size of the FIFO. */
const MESSAGE = "0123456789abcdefghij".repeat(20);

function serialCard(name: string, id: string, cardId: string, cardName: string): object {
  const resources = [
    { io: { min: "0x2e8", max: "0x3f8", align: 16, size: 8 } },
    { irq: [3, 4, 5, 7] },
  ];
  return { name, card: { id: cardId, name: cardName, devices: [{ id, resources }] } };
}

/** Opens, as descriptor 3, the terminal that Linux made for a card. */
async function openTerminal(guest: Guest, card: string): Promise<{ tty: string; port: number }> {
  const { port, irq } = placeOf(guest, card);
  const listing = await guest.shell.run("cat /proc/tty/driver/serial");
  const address = port.toString(16).toUpperCase().padStart(8, "0");
  const number = new RegExp(`^(\\d+): uart:16550A port:${address} irq:${irq} `, "m").exec(
    listing,
  )?.[1];
  assert.ok(number, `Linux has no 16550A at the card's port and line:\n${listing}`);
  const tty = `ttyS${number}`;
  const driver = await guest.shell.run(`readlink -f /sys/class/tty/${tty}/device/driver`);
  assert.equal(driver, "/sys/bus/pnp/drivers/serial\n");
  assert.equal(await guest.shell.run(`exec 3<>/dev/${tty}; stty raw -echo <&3`), "");
  return { tty, port };
}

function readTerminal(length: number): string {
  return `timeout 60 dd bs=1 count=${length} 2>/dev/null <&3`;
}

export const serialCheck: DriverCheck = {
  name: "the 8250 PnP driver passes bytes in loopback, with interrupts, and talks to a modem",
  cards: [
    serialCard("serial", "PNP0501", "TST0001", "Serial card"),
    serialCard("modem", "PNPC10F", "TST0002", "Fax modem"),
  ],
  async run(guest) {
    const { shell, pc } = guest;
    const { tty, port } = await openTerminal(guest, "serial");
    // busybox cannot ask the driver for loopback, so the guest sets the bit itself.
    const byte = `\\${LOOPBACK_WITH_INTERRUPTS.toString(8)}`;
    await shell.run(`printf '${byte}' | dd of=/dev/port bs=1 seek=${port + MODEM_CONTROL}`);
    const before = await interruptCount(guest, tty);
    assert.equal(
      await shell.run(`printf ${MESSAGE} >&3; ${readTerminal(MESSAGE.length)}`),
      MESSAGE,
    );
    assert.ok((await interruptCount(guest, tty)) > before, "no interrupt was counted");
    assert.equal(pc.act("serial", "sent"), "", "bytes left the card in loopback");

    await openTerminal(guest, "modem");
    const answer = "AT\r\r\nOK\r\n";
    assert.equal(await shell.run(`printf 'AT\\r' >&3; ${readTerminal(answer.length)}`), answer);
  },
};
