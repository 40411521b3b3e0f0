import {
  defineService,
  errorCode,
  isPromise,
  Kernel,
  KernelError,
  WaitQueue,
} from "../../src/index.js";

const SERVICES = [0, 1, 2].map((number) => defineService(`service${number}`));

/** Thrown by callbacks on purpose. Any error that does not come from one of these is a fault. */
class Injected extends KernelError {
  constructor() {
    super("EIO", "injected");
  }
}

/**
 * A kernel with drivers that behave at random, beside a model of what must be true of it. The model
 * learns only from the callbacks that it gets and the operations that it asks for.
 */
export class World {
  kernel = new Kernel({ stallTimeout: Infinity, logLines: 20 });
  bus = this.kernel.addBus({ name: "model" });
  nodes = this.kernel.addClass({ name: "nodes" });
  major = this.kernel.characterDevices.reserve(this.kernel, { name: "model", count: 2 ** 20 })
    .major;

  /** The devices that have been added and have not been released. */
  devices = new Set();
  drivers = new Map();
  /** Managed links that the test made: `{ consumer, supplier, link }`. */
  links = new Set();
  /** For each device, its binding from the start of the probe to the last release. */
  sessions = new Map();
  /** Everything that has been acquired and must be released exactly once. */
  unreleased = new Set();
  revocables = [];
  guards = [];
  files = [];
  /** Callbacks that are waiting to be let go. */
  gates = [];
  requestsInFlight = 0;
  faults = [];
  #serial = 0;

  constructor(random, counts) {
    this.random = random;
    this.counts = counts;
    this.asyncShare = this.pick([0, 0.1, 0.5]);
    this.kernel.onAcquire(({ owner }) => {
      if (owner.device?.state === "probing") this.maybeFail(0.02);
    });
  }

  chance(probability) {
    return this.random() < probability;
  }

  pick(items) {
    const list = [...items];
    return list[Math.floor(this.random() * list.length)];
  }

  take(list) {
    return list.splice(Math.floor(this.random() * list.length), 1)[0];
  }

  count(event) {
    this.counts[event] = (this.counts[event] ?? 0) + 1;
  }

  check(holds, rule) {
    if (!holds) this.faults.push(rule);
  }

  maybeFail(probability = 0.05) {
    if (this.chance(probability)) throw new Injected();
  }

  /** Runs `rest` now, or when the test lets it go. */
  eventually(rest) {
    if (!this.chance(this.asyncShare)) return rest();
    return new Promise((resolve) => this.gates.push(resolve)).then(rest);
  }

  /** Asks the kernel for something. It may refuse only with the given codes or an injected error. */
  request(call, codes = [], onResult = () => {}) {
    const refused = (error) => {
      const causes = error.evidence?.errors ?? [error];
      const injected = causes.every((cause) => cause.message.endsWith("injected"));
      this.check(injected || codes.includes(errorCode(error)), `unexpected ${error.stack}`);
    };
    try {
      const result = call();
      if (!isPromise(result)) return onResult(result);
      this.requestsInFlight++;
      result.then(onResult, refused).finally(() => this.requestsInFlight--);
    } catch (error) {
      refused(error);
    }
  }

  /** Notes an acquisition, and returns the function that notes its release. */
  track(kind) {
    const token = `${kind} ${this.#serial++}`;
    this.unreleased.add(token);
    return () => this.check(this.unreleased.delete(token), `${token} was released twice`);
  }

  addDevice(parent) {
    const release = (device) => {
      this.check(this.devices.delete(device), "a device was released twice");
      this.check(!this.sessions.has(device), "a device went while bound");
      for (const other of this.devices)
        this.check(other.parent !== device, "a child outlived its parent");
      for (const entry of this.links) {
        if (entry.consumer === device || entry.supplier === device) this.links.delete(entry);
      }
    };
    this.devices.add(this.bus.addDevice({ name: `device${this.#serial++}`, parent, release }));
  }

  addDriver(name) {
    const driver = this.bus.addDriver({
      name,
      probe: (device) => this.#probe(device),
      remove: (_, session) => this.#remove(session),
      suspend: (_, session) => this.#callback(session, () => this.#suspend(session)),
      resume: (_, session) => this.#callback(session, () => this.#resume(session)),
    });
    this.drivers.set(name, driver);
  }

  /** The live sessions that were started on the strength of this one. */
  #consumersOf(session) {
    return [...this.sessions.values()].filter(({ needs }) =>
      needs.some(({ supplier, link }) => supplier === session && (!link || this.links.has(link))),
    );
  }

  #probe(context) {
    const { device } = context;
    this.count("probe");
    this.check(!this.sessions.has(device), "a probe overlaps the last binding");
    this.check(this.kernel.powerState === "running", "a probe started during suspend");
    const session = { device, driver: context.driverName, phase: "probing", needs: [], calls: 0 };
    for (const link of this.links) {
      if (link.consumer !== device) continue;
      const supplier = this.sessions.get(link.supplier);
      this.check(supplier?.phase === "bound", "a consumer probed without its supplier");
      session.needs.push({ supplier, link });
    }
    this.sessions.set(device, session);
    context.onRelease(() => {
      this.check(session.phase !== "bound", "released without remove");
      session.phase = "over";
      this.sessions.delete(device);
    });

    return this.eventually(() => {
      if (this.chance(0.25)) session.needs.push({ supplier: context.require(this.pick(SERVICES)) });
      if (this.chance(0.05)) context.defer("by chance");
      this.#acquire(context, session);
      if (this.chance(0.1)) throw new KernelError("ENODEV");
      this.maybeFail();
      session.phase = "bound";
      return session;
    });
  }

  #acquire(context, session) {
    const addAction = () => {
      const released = this.track("action");
      context.onRelease(() =>
        this.eventually(() => {
          this.check(session.phase !== "over", "a release ran after the binding had ended");
          released();
          if (this.chance(0.1)) addAction();
          this.maybeFail();
        }),
      );
    };
    addAction();

    const released = this.track("value");
    const destroy = (value) => {
      value.destroyed = true;
      return this.eventually(released);
    };
    const revocable = context.revocable({ destroyed: false }, { destroy });
    this.revocables = [revocable, ...this.revocables.slice(0, 10)];

    const service = this.pick(SERVICES);
    if (this.chance(0.4) && !this.kernel.find(service)) context.provide(service, session);
    if (this.chance(0.5)) this.#addNode(context, session);
  }

  #addNode(context, session) {
    const minor = this.#serial++;
    const queue = new WaitQueue();
    const guarded = (rest) => {
      this.check(["probing", "bound"].includes(session.phase), "a file call came after remove");
      session.calls++;
      const end = () => session.calls--;
      let result;
      try {
        result = rest();
        return isPromise(result) ? result.finally(end) : result;
      } finally {
        if (!isPromise(result)) end();
      }
    };
    const open = () => {
      this.maybeFail();
      const released = this.track("file");
      return {
        read: (_, call) => guarded(() => queue.wait(call, () => undefined)),
        write: () => guarded(() => this.eventually(() => this.maybeFail())),
        release: () => guarded(() => this.eventually(() => (released(), this.maybeFail()))),
      };
    };
    this.kernel.characterDevices.add(context, {
      name: `node${minor}`,
      class: this.nodes,
      major: this.major,
      minor,
      open: () => guarded(() => this.eventually(open)),
    });
  }

  #callback(session, rest) {
    this.check(session.phase === "bound" && !session.busy, "callbacks of one device overlap");
    session.busy = true;
    return this.eventually(() => {
      session.busy = false;
      rest();
    });
  }

  #remove(session) {
    this.count("remove");
    this.check(this.#consumersOf(session).length === 0, "a consumer outlived its supplier");
    this.check(session.calls === 0, "remove did not wait for a file call");
    return this.#callback(session, () => {
      session.phase = "removed";
      this.maybeFail();
    });
  }

  #suspend(session) {
    this.count("suspend");
    this.check(!session.suspended, "suspended twice");
    for (const consumer of this.#consumersOf(session)) {
      this.check(consumer.suspended, "a supplier was suspended before its consumer");
    }
    this.maybeFail();
    session.suspended = true;
  }

  #resume(session) {
    this.check(session.suspended, "resumed without suspend");
    for (const consumer of this.#consumersOf(session)) {
      this.check(consumer.suspended, "a consumer resumed before its supplier");
    }
    session.suspended = false;
    this.maybeFail();
  }
}
