import { pnpCardDriver, pnpDriver } from "../src/index.js";

pnpDriver({
  name: "typed",
  ids: [{ id: "PNP0501", fifo: 16 }],
  probe: (device, { fifo }) => ({ ports: device.ports(0), fifo }),
  remove(_, state) {
    state.fifo satisfies number;
    // @ts-expect-error The state is what probe returned.
    void state.missing;
  },
});

pnpCardDriver({
  name: "typed",
  ids: [{ id: "CTLXXXX", devices: ["CTL0031"] }],
  // @ts-expect-error A request may give nothing.
  probe: (card) => card.request("CTL0021").ports(0),
});
