/**
 * A driver that comes and goes, on devices that are bound and unbound without waiting. Its probe never
 * fails, so the outcome must be that of the same requests made one after another.
 */
export class Drivers {
  driver = undefined;
  /** The devices that would be bound if every request had been waited for. */
  expected = new Set();
  /** The bound devices, in the order in which their probes ended. */
  bound = [];
  prepared = new Set();

  constructor(world) {
    this.world = world;
    this.bus = world.kernel.addBus({ name: "steady" });
    this.bus.addNotifier((event, device) => {
      if (event === "bound-driver") this.bound.push(device);
      if (event !== "unbind-driver") return;
      this.bound = this.bound.filter((other) => other !== device);
      this.prepared.delete(device);
    });
    this.devices = ["x", "y", "z"].map((name) => this.bus.addDevice({ name }));
    this.#addOperation(2, () => this.#add());
    this.#addOperation(1, () => this.#remove());
    this.#addOperation(1, (device) => {
      this.expected.delete(device);
      world.request(() => device.unbind());
    });
    this.#addOperation(1, (device) => {
      if (this.driver) this.expected.add(device);
      world.request(() => device.probe());
    });
  }

  checkAtRest() {
    // A suspend defers probes, and so rightly takes them out of their order.
    for (const device of this.world.usesPower ? [] : this.devices) {
      const expected = this.expected.has(device) ? this.driver : undefined;
      this.world.check(device.driver === expected, "the last request on a driver did not decide");
    }
  }

  /** A request from inside another has no place in a sequence, so none is made. */
  #addOperation(weight, operation) {
    this.world.addOperation(weight, () => {
      if (this.isRequesting) return;
      this.isRequesting = true;
      operation(this.world.pick(this.devices));
      this.isRequesting = false;
    });
  }

  #add() {
    const { world } = this;
    if (this.driver) return;
    const slowly = (context) => world.eventually(() => {}, context);
    this.expected = new Set(this.devices);
    this.driver = this.bus.addDriver({
      name: "steady",
      probe: slowly,
      remove: slowly,
      prepare: ({ device }) => {
        const later = this.bound.slice(this.bound.indexOf(device) + 1);
        world.check(
          !later.some((other) => this.prepared.has(other)),
          "power order is not probe order",
        );
        this.prepared.add(device);
      },
      complete: ({ device }) => this.prepared.delete(device),
    });
  }

  #remove() {
    const { driver } = this;
    this.driver = undefined;
    this.expected.clear();
    this.world.request(() => driver?.dispose());
  }
}
