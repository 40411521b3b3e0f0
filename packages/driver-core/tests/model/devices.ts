import { defineService, KernelError } from "../../src/index.js";

const MAX_DEVICES = 10;
const SERVICES = [0, 1, 2].map((number) => defineService(`service${number}`));

/** A tree of devices with links and services, and drivers whose callbacks wait, defer and fail at random. */
export class Devices {
  /** The devices that have been added and have not been released. */
  devices = new Set();
  drivers = new Map();
  /** Managed links that the test made: `{ consumer, supplier, link }`. */
  links = new Set();
  /** For each device, its binding from the start of the probe to the last release. */
  sessions = new Map();
  probedByHand = new Set();

  /** Each of `resources` has `acquire(context, session)` for the probe, and `removing(session)`. */
  constructor(world, events, resources) {
    Object.assign(this, { world, events, resources });
    const { kernel } = world;
    this.bus = kernel.addBus({ name: "model" });
    events.listenTo(this.bus);
    kernel.onAcquire(({ owner: { device } }) => {
      if (device?.subsystemName === "model" && device.state === "probing") world.maybeFail(0.01);
    });

    const withDevice = (operation) => () => {
      const device = world.pick(this.devices);
      if (device) operation(device);
    };
    world.addOperation(6, () => this.#addDevice());
    world.addOperation(
      2,
      withDevice((device) => this.#removeDevice(device)),
    );
    world.addOperation(
      6,
      withDevice((device) => this.#probeByHand(device)),
    );
    world.addOperation(
      4,
      withDevice((device) => this.#bind(device)),
    );
    world.addOperation(
      4,
      withDevice((device) => this.#unbind(device)),
    );
    world.addOperation(
      4,
      withDevice((device) => this.#link(device)),
    );
    world.addOperation(
      1,
      withDevice((device) => this.#move(device)),
    );
    world.addOperation(1, () => this.#unlink());
    world.addOperation(3, () => this.#addDriver(world.pick(["a", "b"])));
    world.addOperation(1, () => this.#removeDriver(world.pick(["a", "b"])));
    if (!world.usesPower) return;
    world.addOperation(1, () => world.request(() => kernel.suspend(), ["EBUSY"]));
    world.addOperation(5, () => world.request(() => kernel.resume(), ["EINVAL"]));
  }

  checkAtRest(described) {
    const { world, bus } = this;
    const devices = described.filter((device) => device.bus === "model");
    world.check(devices.length === this.devices.size, "the tree has other devices than the model");
    for (const device of this.devices) {
      const session = this.sessions.get(device);
      world.check(device.driver?.name === session?.driver, "a device has another driver");
      if (!session) continue;
      world.check(!session.context.signal.aborted, "a device that was told to stop is still bound");
      world.check(Boolean(session.suspended) !== world.isRunning, "a device missed a power step");
    }
    for (const { deferred } of world.isRunning ? devices : []) {
      const [, supplier] = /^supplier (\S+)/.exec(deferred ?? "") ?? [];
      const [, service] = /^waiting for (\S+)/.exec(deferred ?? "") ?? [];
      const waitsInVain =
        (supplier && bus.findDevice(supplier)?.state !== "unbound") ||
        (service && world.kernel.find({ name: service })) ||
        deferred === "probing is blocked";
      world.check(!waitsInVain, "a deferred device waits for what is there");
    }
  }

  checkAtEnd() {
    this.world.check(this.devices.size + this.sessions.size === 0, "a device outlived the kernel");
  }

  #addDevice() {
    const { world } = this;
    if (this.devices.size >= MAX_DEVICES) return;
    let isReleased = false;
    const release = (device) => {
      world.check(!isReleased, "a device was released twice");
      world.check(!this.sessions.has(device), "a device went while bound");
      isReleased = true;
      this.devices.delete(device);
      for (const { parent } of this.devices)
        world.check(parent !== device, "a child outlived its parent");
      for (const entry of this.links) {
        if (entry.consumer === device || entry.supplier === device) this.links.delete(entry);
      }
      world.maybeReenter();
    };
    const parent = world.chance(0.3) ? world.pick(this.devices) : undefined;
    world.request(
      () => this.bus.addDevice({ name: `device${world.nextSerial()}`, parent, release }),
      ["ENODEV"],
      (device) => isReleased || this.devices.add(device),
    );
  }

  #removeDevice(device) {
    const { world } = this;
    const ended = () => world.check(!this.devices.has(device), "remove ended early");
    world.request(() => device.remove(), [], ended);
  }

  #move(device) {
    const { world } = this;
    const parent = world.chance(0.5) ? world.pick(this.devices) : undefined;
    world.request(() => device.moveTo?.(parent), ["ENODEV", "ELOOP"]);
  }

  #probeByHand(device) {
    this.probedByHand.add(device);
    this.world.request(() => device.probe());
  }

  #bind(device) {
    this.probedByHand.add(device);
    const codes = ["ENODEV", "EBUSY", "EAGAIN", "ELOOP", "EEXIST", "EINVAL"];
    this.world.request(() => device.bind(this.world.pick(["a", "b"])), codes);
  }

  #unbind(device) {
    const { world } = this;
    const session = this.sessions.get(device);
    const ended = () => world.check(!session || session.phase === "over", "unbind ended early");
    world.request(() => device.unbind(), [], ended);
  }

  #link(consumer) {
    const { world } = this;
    const supplier = world.pick(this.devices);
    for (const entry of this.links) {
      if (entry.consumer === consumer && entry.supplier === supplier) return;
    }
    world.request(
      () => consumer.linkTo(supplier, { autoprobe: world.chance(0.5) }),
      ["ELOOP", "ENODEV"],
      // A probe that has been announced has already looked at its links.
      (link) => this.links.add({ consumer, supplier, link, isLate: consumer.state === "probing" }),
    );
  }

  #unlink() {
    const entry = this.world.pick(this.links);
    // The pair may also share a service, and such a link is not the test's to take away.
    const needs = this.sessions.get(entry?.consumer)?.needs ?? [];
    if (!entry || needs.some(({ link }) => !link)) return;
    this.links.delete(entry);
    entry.link.dispose();
  }

  #addDriver(name) {
    if (this.drivers.has(name)) return;
    this.drivers.set(name, undefined);
    const driver = this.bus.addDriver({
      name,
      probe: (context) => this.#probe(context),
      remove: (_, session) => this.#remove(session),
      suspend: (_, session) => this.#callback(session, () => this.#suspend(session)),
      resume: (_, session) => this.#callback(session, () => this.#resume(session)),
    });
    this.drivers.set(name, driver);
  }

  #removeDriver(name) {
    const driver = this.drivers.get(name);
    if (!driver) return;
    this.drivers.delete(name);
    this.world.request(() => driver.dispose());
  }

  /** The live sessions that were started on the strength of this one. */
  #consumersOf(session) {
    return [...this.sessions.values()].filter(({ needs }) =>
      needs.some(({ supplier, link }) => supplier === session && (!link || this.links.has(link))),
    );
  }

  #probe(context) {
    const { world } = this;
    const { device } = context;
    world.count("probe");
    world.check(!this.sessions.has(device), "a probe overlaps the last binding");
    // A notifier may have asked for a suspend since this probe was announced.
    const isAllowed =
      world.isRunning || (world.reentryShare > 0 && world.kernel.powerState === "suspending");
    world.check(isAllowed, "a probe started during suspend");
    if (!this.probedByHand.has(device)) this.events.checkAnnounced(device);
    const session = { device, context, driver: context.driverName, phase: "probing", needs: [] };
    for (const link of this.links) {
      if (link.consumer !== device || link.supplier.state === "removed") continue;
      const supplier = this.sessions.get(link.supplier);
      if (link.isLate && link.supplier.state !== "bound") continue;
      world.check(supplier?.phase === "bound", "a consumer probed without its supplier");
      session.needs.push({ supplier, link });
    }
    this.sessions.set(device, session);
    context.onRelease(() => {
      world.check(session.phase !== "bound", "released without remove");
      session.phase = "over";
      this.sessions.delete(device);
    });

    return world.eventually(() => {
      if (world.chance(0.25))
        session.needs.push({ supplier: context.require(world.pick(SERVICES)) });
      if (world.chance(0.05)) context.defer("by chance");
      for (const resource of this.resources) resource.acquire(context, session);
      const service = world.pick(SERVICES);
      if (world.chance(0.4) && !world.kernel.find(service)) context.provide(service, session);
      world.maybeReenter();
      if (world.chance(0.1)) throw new KernelError("ENODEV");
      world.maybeFail();
      session.phase = "bound";
      return session;
    }, context);
  }

  #callback(session, rest) {
    const { world } = this;
    world.check(session.phase === "bound" && !session.busy, "callbacks of one device overlap");
    session.busy = true;
    return world.eventually(() => {
      world.maybeReenter();
      session.busy = false;
      rest();
    }, session.context);
  }

  #remove(session) {
    const { world } = this;
    world.count("remove");
    world.check(this.#consumersOf(session).length === 0, "a consumer outlived its supplier");
    for (const resource of this.resources) resource.removing(session);
    return this.#callback(session, () => {
      session.phase = "removed";
      world.maybeFail();
    });
  }

  #suspend(session) {
    const { world } = this;
    world.count("suspend");
    world.check(!session.suspended, "suspended twice");
    for (const consumer of this.#consumersOf(session)) {
      world.check(consumer.suspended, "a supplier was suspended before its consumer");
    }
    world.maybeFail();
    session.suspended = true;
  }

  #resume(session) {
    const { world } = this;
    world.check(session.suspended, "resumed without suspend");
    for (const consumer of this.#consumersOf(session)) {
      world.check(consumer.suspended, "a consumer resumed before its supplier");
    }
    session.suspended = false;
    world.maybeFail();
  }
}
