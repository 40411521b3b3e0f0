import { Devices } from "./devices.js";
import { Drivers } from "./drivers.js";
import { Events } from "./events.js";
import { Nodes, Pipe } from "./files.js";
import { Dependents, Plugins } from "./plugins.js";
import { Actions, Children, Values, Work } from "./resources.js";
import { World } from "./world.js";

const ROUNDS = 4;
const PER_ROUND = 125;
export const EPISODE_LENGTH = ROUNDS * PER_ROUND;
/** How many turns of the event loop may pass with a sleeper and no change, before it counts as stuck. */
const PATIENCE = 50;

/** Lets everything go, and lets time pass. Whatever has not ended by then never will. */
async function comeToRest(world, values) {
  const { kernel, clock, gates } = world;
  world.isQuiet = true;
  let idleTurns = 0;
  do {
    const before = clock.now();
    while (values.guards.length > 0) values.dropGuard();
    if (gates.length > 0) idleTurns = 0;
    while (gates.length > 0) world.take(gates)();
    await new Promise(setImmediate);
    idleTurns = clock.now() === before ? idleTurns + 1 : 0;
  } while (gates.length > 0 || (world.sleepers > 0 && idleTurns < PATIENCE));
  world.isQuiet = false;
  world.check(world.sleepers === 0, "time did not move for a sleeper");
  world.check(kernel.stalls().length === 0, "a callback never ended");
  world.check(world.requestsInFlight === 0 && !kernel.settle(), "a request never ended");
}

/** Runs one kernel from its start to its end, and gives the rules that it broke. */
export async function runEpisode(seed, counts = {}) {
  const world = new World(seed, counts);
  const { kernel } = world;
  world.isQuiet = true;
  const events = new Events(world);
  const [values, children] = [new Values(world), new Children(world)];
  const resources = [new Actions(world), values, children, new Nodes(world), new Work(world)];
  const devices = new Devices(world, events, resources);
  const parts = [devices, children, new Pipe(world), new Plugins(world), new Drivers(world)];
  new Dependents(world);
  world.isQuiet = false;

  for (let round = 1; round <= ROUNDS && world.faults.size === 0; round++) {
    for (let done = 0; done < PER_ROUND; done++) {
      if (world.chance(0.75)) {
        world.pick(world.deck)();
      } else {
        world.take(world.gates)?.();
        for (let turns = world.random() * 12; turns > 0; turns--) await undefined;
      }
    }
    // The last round is torn down with its work still in progress.
    world.isQuiet = true;
    if (round === ROUNDS) world.request(() => kernel.dispose());
    await comeToRest(world, values);
    const described = kernel.describeDevices();
    if (round < ROUNDS) for (const part of parts) part.checkAtRest(described);
    else checkNothingIsLeft(world, devices);
  }
  return [...world.faults];
}

function checkNothingIsLeft(world, devices) {
  const { kernel, unreleased, clock } = world;
  devices.checkAtEnd();
  for (const { kind } of unreleased) world.faults.add(`${kind} was never released`);
  const left = [...kernel.held(), ...kernel.describeDevices(), ...kernel.fs.list("/dev")];
  world.check(left.length + clock.timerCount === 0, "something was left in the kernel");
}
