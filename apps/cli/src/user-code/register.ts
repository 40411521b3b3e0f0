// For `node --import`: the processes that run a user's tests load files as --driver does.
export {};

const { installLoader } = await import("./loader.js");
await installLoader();
