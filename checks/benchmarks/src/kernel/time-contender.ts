// Prints, as JSON, the milliseconds that the contender named in the argument takes for each job.
import { contenders, jobSizes } from "./contenders.js";
import { timeOf } from "./measure.js";

const contender = contenders.find(({ name }) => name === process.argv[2]);
if (!contender) throw new Error("Give the name of a contender.");
const devices = await timeOf(contender.devices, jobSizes.devices);
const chain = await timeOf(contender.chain, jobSizes.chain);
console.log(JSON.stringify({ devices, chain }));
