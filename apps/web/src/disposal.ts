// Import this first: classes with these keys are defined as the libraries load.
for (const name of ["dispose", "asyncDispose"]) {
  // These registered symbols are the ones that lowered `using` falls back on.
  if (!(name in Symbol))
    Object.defineProperty(Symbol, name, { value: Symbol.for(`Symbol.${name}`) });
}
