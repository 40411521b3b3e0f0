import {
  addAuxiliaryDevice,
  defineAuxiliary,
  registerAuxiliaryDriver,
} from "../../../auxiliary-bus/src/index.js";
import * as core from "../../src/index.js";

// What the probes of `Devices` take. Each class has the rules and the operations for one kind.

/** Release actions that wait, fail, add more and call back into the kernel. */
export class Actions {
  held = [];

  constructor(world) {
    this.world = world;
    world.addOperation(2, () => world.request(() => world.take(this.held)?.dispose()));
  }

  acquire(context, session) {
    const { world } = this;
    const released = world.track("an action");
    const action = () => {
      world.maybeReenter();
      return world.eventually(() => {
        world.check(session.phase !== "over", "a release outlasted an older one");
        released();
        if (world.chance(0.1)) this.acquire(context, session);
        world.maybeFail();
      }, context);
    };
    this.held = [context.onRelease(action), ...this.held.slice(0, 10)];
  }

  removing() {}
}

/** Revocable values, and guards on them that outside code holds for a while. */
export class Values {
  values = [];
  guards = [];

  constructor(world) {
    this.world = world;
    world.addOperation(3, () => this.#access());
    world.addOperation(4, () => this.dropGuard());
    world.addOperation(1, () => world.request(() => world.pick(this.values)?.revoke()));
  }

  acquire(context, session) {
    const released = this.world.track("a value");
    const destroy = (value) => {
      value.destroyed = true;
      return this.world.eventually(released);
    };
    session.value = context.revocable({ destroyed: false }, { destroy });
    this.values = [session.value, ...this.values.slice(0, 10)];
  }

  removing({ value: { handle } }) {
    this.world.check(handle.revoked, "a handle was still open in remove");
  }

  dropGuard() {
    const guard = this.world.take(this.guards);
    this.world.check(!guard?.value.destroyed, "a value was destroyed under a guard");
    guard?.drop();
  }

  #access() {
    const handle = this.world.pick(this.values)?.handle;
    const guard = handle?.tryAccess();
    if (!guard) return;
    this.world.check(!handle.revoked && !guard.value.destroyed, "a value was reached after revoke");
    this.guards.push(guard);
  }
}

const PART = defineAuxiliary("model", "part");

/** Auxiliary devices, which are added in and after the probe, and removed early or with their parent. */
export class Children {
  children = [];
  parents = [];

  constructor(world) {
    this.world = world;
    const use = ({ data }) => {
      world.maybeReenter();
      return world.eventually(() =>
        world.check(!data.freed, "data was freed before its last user"),
      );
    };
    registerAuxiliaryDriver(world.kernel, { name: "part", ids: [PART], probe: use, remove: use });
    world.addOperation(2, () => world.request(() => world.take(this.children)?.remove()));
    world.addOperation(1, () => {
      const parent = world.pick(this.parents);
      if (parent?.phase === "bound") world.request(() => this.#add(parent.context), ["ENODEV"]);
    });
  }

  acquire(context, session) {
    this.parents = [session, ...this.parents.slice(0, 5)];
    if (this.world.chance(0.15)) this.#add(context);
  }

  removing() {}

  checkAtRest(described) {
    for (const { label } of this.world.kernel.held()) {
      const isStale = label.startsWith(PART.name) && !described.some(({ name }) => name === label);
      this.world.check(!isStale, "a removed device is still held by its owner");
    }
  }

  #add(context) {
    const { world } = this;
    const released = world.track("auxiliary data");
    const free = (data) => {
      data.freed = true;
      released();
      world.maybeReenter();
    };
    world.count("auxiliary device");
    const child = addAuxiliaryDevice(context, PART, { id: world.nextSerial(), data: {}, free });
    this.children = [child, ...this.children.slice(0, 5)];
  }
}

/** Work queues whose items take a mutex and wait for a completion that may never come. */
export class Work {
  sessions = [];

  constructor(world) {
    this.world = world;
    world.addOperation(2, () => this.#queue(world.pick(this.sessions)));
    world.addOperation(1, () => world.pick(this.sessions)?.done.complete());
    world.addOperation(1, () => world.clock.delay(world.pick([1, 100])));
  }

  acquire(context, session) {
    if (!core.WorkQueue || !this.world.chance(0.3)) return;
    session.queues = [new core.WorkQueue(context), new core.WorkQueue(context)];
    Object.assign(session, { mutex: new core.Mutex(), done: new core.Completion(), working: 0 });
    this.sessions = [session, ...this.sessions.slice(0, 3)];
  }

  removing(session) {
    this.world.check(!session.working, "remove did not wait for work");
    session.isShut = true;
  }

  #queue(session) {
    const { world } = this;
    if (!session) return;
    const { context, mutex, done } = session;
    async function exclusively() {
      world.check(!session.isLocked, "two hold a mutex");
      session.isLocked = true;
      world.sleepers++;
      try {
        await done.wait(context, { timeout: 50 });
      } finally {
        world.sleepers--;
        session.isLocked = false;
      }
    }
    async function work() {
      world.count("work");
      world.check(!session.isShut && session.phase !== "over", "work started after remove");
      session.working++;
      try {
        await mutex.run(context, exclusively);
      } finally {
        session.working--;
      }
    }
    world.pick(session.queues).queue(work, { delay: world.pick([undefined, 20]) });
  }
}
