// Made by plugins/lab-modules.js.

declare module "virtual:sandbox-worker" {
  const source: string;
  export default source;
}

declare module "virtual:declarations" {
  /** The text of each declaration file, by its path in a project that has the packages installed. */
  const declarations: Readonly<Record<string, string>>;
  export default declarations;
}
