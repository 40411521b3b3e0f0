const MOST_DEVICES = 10;

/** Lets promise callbacks run, for a random number of rounds. */
async function breathe(world) {
  for (let rounds = world.random() * 12; rounds > 0; rounds--) await undefined;
}

function withDevice(act) {
  return (world) => {
    const device = world.pick(world.devices);
    if (device) act(world, device);
  };
}

export function dropGuard(world) {
  const guard = world.take(world.guards);
  world.check(!guard?.value.destroyed, "a value was destroyed under a guard");
  guard?.drop();
}

/** Each operation, with its weight. */
export const operations = {
  add: [
    6,
    (world) => {
      if (world.devices.size >= MOST_DEVICES) return;
      const parent = world.chance(0.3) ? world.pick(world.devices) : undefined;
      world.request(() => world.addDevice(parent), ["ENODEV"]);
    },
  ],
  remove: [
    2,
    withDevice((world, device) =>
      world.request(
        () => device.remove(),
        [],
        () => world.check(!world.devices.has(device), "remove ended early"),
      ),
    ),
  ],
  probe: [6, withDevice((world, device) => world.request(() => device.probe()))],
  bind: [
    4,
    withDevice((world, device) =>
      world.request(
        () => device.bind(world.pick(["a", "b"])),
        ["ENODEV", "EBUSY", "EAGAIN", "ELOOP", "EEXIST", "EINVAL"],
      ),
    ),
  ],
  unbind: [
    4,
    withDevice((world, device) => {
      const session = world.sessions.get(device);
      const ended = () => world.check(!session || session.phase === "over", "unbind ended early");
      world.request(() => device.unbind(), [], ended);
    }),
  ],
  addDriver: [
    3,
    (world) => {
      const name = world.pick(["a", "b"]);
      if (!world.drivers.has(name)) world.addDriver(name);
    },
  ],
  removeDriver: [
    1,
    (world) => {
      const driver = world.pick(world.drivers.values());
      world.drivers.delete(driver?.name);
      world.request(() => driver?.dispose());
    },
  ],
  link: [
    4,
    withDevice((world, consumer) => {
      const supplier = world.pick(world.devices);
      if (
        [...world.links].some((entry) => entry.consumer === consumer && entry.supplier === supplier)
      )
        return;
      world.request(
        () => consumer.linkTo(supplier, { autoprobe: world.chance(0.5) }),
        ["ELOOP", "ENODEV"],
        (link) => {
          world.links.add({ consumer, supplier, link });
        },
      );
    }),
  ],
  unlink: [
    1,
    (world) => {
      const entry = world.pick(world.links);
      // The pair may also share a service, and such a link is not the test's to take away.
      const needs = world.sessions.get(entry?.consumer)?.needs ?? [];
      if (!entry || needs.some(({ link }) => !link)) return;
      world.links.delete(entry);
      entry.link.dispose();
    },
  ],
  suspend: [1, (world) => world.request(() => world.kernel.suspend(), ["EBUSY"])],
  resume: [5, (world) => world.request(() => world.kernel.resume())],
  open: [
    4,
    (world) => {
      const name = world.pick(world.kernel.fs.list("/dev"));
      if (name)
        world.request(
          () => world.kernel.fs.open(`/dev/${name}`),
          ["ENODEV"],
          (file) => world.files.push(file),
        );
    },
  ],
  call: [
    4,
    (world) => {
      const file = world.pick(world.files.slice(-6));
      world.request(
        () => (world.chance(0.5) ? file?.read() : file?.write("x")),
        ["ENODEV", "EBADF"],
      );
    },
  ],
  close: [2, (world) => world.request(() => world.take(world.files)?.close())],
  access: [
    3,
    (world) => {
      const revocable = world.pick(world.revocables);
      const guard = revocable?.tryAccess();
      if (!guard) return;
      world.check(!revocable.revoked && !guard.value.destroyed, "a value was reached after revoke");
      world.guards.push(guard);
    },
  ],
  dropGuard: [4, dropGuard],
  revoke: [1, (world) => world.request(() => world.pick(world.revocables)?.revoke())],
  letGo: [
    25,
    (world) => {
      world.take(world.gates)?.();
      return breathe(world);
    },
  ],
};
