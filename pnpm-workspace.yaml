packages:
  - packages/*
  - apps/*
  - checks/*

catalog:
  commander: 14.0.3
  yaml: ^2.9.1
  zod: ^4.6.7

engineStrict: true

ignoredBuiltDependencies:
  - esbuild
