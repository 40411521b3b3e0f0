name: Release

# Started by hand. It is a dry run: uploading needs `--publish` and a token, and neither is set here.
on: workflow_dispatch

permissions:
  contents: read

jobs:
  release:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm run test:release
      - run: npm run release
