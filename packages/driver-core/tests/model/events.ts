import { Injected } from "./world.js";

/** For each event, the events that may come right before it for the same device or driver. */
const UEVENTS = {
  add: [undefined, "remove"],
  bind: ["add", "unbind"],
  unbind: ["bind"],
  remove: ["add", "unbind"],
};
const UNBOUND = ["add-device", "driver-not-bound", "unbound-driver"];
const NOTIFICATIONS = {
  "add-device": [undefined],
  "bind-driver": UNBOUND,
  "bound-driver": ["bind-driver"],
  "driver-not-bound": ["bind-driver"],
  "del-device": [...UNBOUND, "bound-driver"],
  "unbind-driver": ["bound-driver", "del-device"],
  "unbound-driver": ["unbind-driver"],
  "removed-device": ["del-device", "unbound-driver"],
};

/** Listeners that call back into the kernel and fail, and beside them, listeners that check the order. */
export class Events {
  lastNotification = new WeakMap();

  constructor(world) {
    this.world = world;
    const last = new Map();
    let sequence = 0;
    world.kernel.onUevent(() => this.#misbehave());
    world.kernel.onUevent(({ action, path, subsystem, variables: { SEQNUM } }) => {
      world.check(Number(SEQNUM) > sequence, "uevents came out of sequence");
      sequence = Number(SEQNUM);
      if (action === "move") return;
      const key = subsystem === "drivers" ? path : subsystem + path.slice(path.lastIndexOf("/"));
      const isFromBefore = !last.has(key) && path === "/bus/platform";
      world.check(
        isFromBefore || UEVENTS[action].includes(last.get(key)),
        "uevents came out of order",
      );
      last.set(key, action);
    });
  }

  listenTo(bus) {
    const { world, lastNotification } = this;
    bus.addNotifier((event, device) => {
      const mayFollow = NOTIFICATIONS[event].includes(lastNotification.get(device));
      world.check(mayFollow, "notifications came out of order");
      lastNotification.set(device, event);
    });
    bus.addNotifier((event, device) => {
      const removes = event === "add-device" && world.chance(world.reentryShare);
      if (removes) world.request(() => device.remove(), ["EDEADLK"]);
      return this.#misbehave();
    });
  }

  checkAnnounced(device) {
    this.world.check(this.lastNotification.has(device), "a probe came before add-device was heard");
  }

  /** A rejection that the kernel did not handle would fail the whole run. */
  #misbehave() {
    const { world } = this;
    world.maybeReenter();
    if (world.chance(0.005)) return Promise.reject(new Injected());
    world.maybeFail(0.005);
  }
}
