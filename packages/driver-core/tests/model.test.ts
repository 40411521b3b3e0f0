import { expect, it } from "vitest";
import { dropGuard, operations } from "./model/operations.js";
import { World } from "./model/world.js";

const TOTAL = Number(process.env.PLUGBUS_MODEL_OPERATIONS ?? 20_000);
const FIRST_SEED = Number(process.env.PLUGBUS_MODEL_SEED ?? 1);
const ROUNDS = 4;
const PER_ROUND = 125;

const deck = Object.values(operations).flatMap(([weight, act]) => Array(weight).fill(act));

function seeded(seed) {
  let state = Math.imul(seed, 0x9e3779b9);
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
}

/** Lets everything go. Whatever has not ended by then never will. */
async function quiesce(world) {
  do {
    while (world.guards.length > 0) dropGuard(world);
    while (world.gates.length > 0) world.take(world.gates)();
    await new Promise(setImmediate);
  } while (world.gates.length > 0);
  expect(world.faults).toEqual([]);
  expect(world.kernel.stalls()).toEqual([]);
  // Only readers of a device that is still bound may be left waiting.
  const readers = [...world.sessions.values()].reduce((sum, { calls }) => sum + calls, 0);
  if (world.kernel.powerState !== "suspended") expect(world.requestsInFlight).toBe(readers);
  expect(world.kernel.settle()).toBeUndefined();
}

function compareWithModel(world) {
  const devices = world.kernel.describeDevices().filter(({ bus }) => bus === "model");
  const modelled = [...world.devices].map((device) => [
    device.name,
    world.sessions.get(device)?.driver ?? null,
  ]);
  expect(devices.map(({ name, driver }) => [name, driver]).sort()).toEqual(modelled.sort());

  const running = world.kernel.powerState === "running";
  for (const { suspended } of world.sessions.values()) expect(Boolean(suspended)).toBe(!running);
  // No wake-up was lost: nothing waits for what is there.
  for (const { deferred } of devices.filter(() => running)) {
    const [, supplier] = /^supplier (\S+)/.exec(deferred ?? "") ?? [];
    const [, service] = /^waiting for (\S+)/.exec(deferred ?? "") ?? [];
    if (supplier) expect(world.bus.findDevice(supplier).state).toBe("unbound");
    if (service) expect(world.kernel.find({ name: service })).toBeUndefined();
    expect(deferred).not.toBe("probing is blocked");
  }
}

async function episode(seed, counts) {
  const world = new World(seeded(seed), counts);
  for (let round = 1; round <= ROUNDS; round++) {
    for (let done = 0; done < PER_ROUND; done++) {
      const pause = deck[Math.floor(world.random() * deck.length)](world);
      if (pause instanceof Promise) await pause;
    }
    // The last round is torn down with its work still in flight.
    if (round === ROUNDS) world.request(() => world.kernel.dispose());
    await quiesce(world);
    if (round < ROUNDS) compareWithModel(world);
  }
  const { kernel, unreleased, devices, sessions } = world;
  const left = [
    unreleased,
    devices,
    sessions,
    kernel.held(),
    kernel.describeDevices(),
    kernel.fs.list("/dev"),
  ];
  expect(left.flatMap((things) => [...things])).toEqual([]);
}

it(`keeps its rules through ${TOTAL} random operations`, { timeout: Infinity }, async () => {
  const counts = {};
  const episodes = Math.ceil(TOTAL / (ROUNDS * PER_ROUND));
  for (let seed = FIRST_SEED; seed < FIRST_SEED + episodes; seed++) {
    await episode(seed, counts).catch((error) => {
      error.message = `PLUGBUS_MODEL_SEED=${seed}: ${error.message}`;
      throw error;
    });
  }
  for (const event of ["probe", "remove", "suspend"])
    expect(counts[event]).toBeGreaterThan(TOTAL / 200);
});
