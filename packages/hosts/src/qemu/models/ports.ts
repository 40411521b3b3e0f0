import { hexBytes, parseHexBytes } from "@plugbus/pnp-format";
import { HostError } from "../../errors.js";
import { startsOf, wiring, type Model } from "./model.js";

const MOST = { serialPorts: 4, parallelPorts: 3 };
const PARALLEL_REGISTERS = 3;
const LENGTH_PREFIX = 4;
const LONGEST_FRAME = 1518;

export const uart: Model = (device, setup) => {
  const index = setup.nextIndex("uart");
  if (index >= MOST.serialPorts) return `it has only ${MOST.serialPorts} serial ports`;
  const { id, take, put } = setup.chardev();
  setup.add("device", "isa-serial", `index=${index}`, `chardev=${id}`, wiring(device));
  function send(args: readonly string[]): string {
    const bytes = Buffer.from(args.join(" "));
    const accepted = put(bytes);
    return accepted === bytes.length ? "" : `only ${accepted} of ${bytes.length} bytes were taken`;
  }
  return {
    actions: {
      send: { usage: "TEXT...", run: send },
      sent: { usage: "", run: () => take().toString() },
    },
  };
};

export const parallel: Model = (device, setup) => {
  const index = setup.nextIndex("parallel");
  if (index >= MOST.parallelPorts) return `it has only ${MOST.parallelPorts} parallel ports`;
  const { id, take } = setup.chardev();
  // QEMU takes the register's number from the low 3 bits of the address, which fails at 0x3bc.
  const [base = 0] = startsOf(device, "io");
  const port = base % 8 === 0 ? base : setup.forward(base, PARALLEL_REGISTERS);
  setup.add("device", "isa-parallel", `index=${index}`, `chardev=${id}`, wiring(device, port));
  return { actions: { printed: { usage: "", run: () => take().toString() } } };
};

/** The card is alone on a hub. Two filters take its frames and bring it others; there is no network. */
export const ne2000: Model = (device, setup) => {
  const hub = setup.nextIndex("hub");
  const [sent, received] = [setup.chardev(), setup.chardev()];
  const netdev = `netdev=hub${hub}`;
  setup.add("netdev", "hubport", `id=hub${hub}`, `hubid=${hub}`);
  setup.add("object", "filter-redirector", `id=out${hub}`, netdev, "queue=rx", `outdev=${sent.id}`);
  setup.add(
    "object",
    "filter-redirector",
    `id=in${hub}`,
    netdev,
    "queue=tx",
    `indev=${received.id}`,
  );
  const address = parseHexBytes(String(device.options.address ?? "").replace(/[:-]/g, " "));
  const mac = address?.length ? [`mac=${hexBytes(address, ":")}`] : [];
  setup.add("device", "ne2k_isa", netdev, wiring(device), ...mac);

  function receive(args: readonly string[]): string {
    const frame = parseHexBytes(args.join(" ").replaceAll(":", " "));
    if (!frame?.length) throw new HostError("EINVAL", "expected bytes in hex, such as 90 3c 7f");
    const record = Buffer.concat([Buffer.alloc(LENGTH_PREFIX), frame]);
    record.writeUInt32BE(frame.length);
    const isTaken = frame.length <= LONGEST_FRAME && received.put(record) > 0;
    return isTaken ? "" : "the card did not take it";
  }

  function takeFrames(): string {
    const frames: string[] = [];
    for (let rest = sent.take(); rest.length >= LENGTH_PREFIX;) {
      const end = LENGTH_PREFIX + rest.readUInt32BE();
      frames.push(hexBytes(rest.subarray(LENGTH_PREFIX, end)));
      rest = rest.subarray(end);
    }
    return frames.join("\n");
  }

  return {
    actions: { receive: { usage: "HEX...", run: receive }, sent: { usage: "", run: takeFrames } },
    lacks: device.options.pcap === undefined ? [] : ["its pcap file"],
  };
};
