name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with: { fetch-depth: 0 } # template: its upgrade tests start from the first release
      - uses: actions/setup-node@v5
        with:
          node-version: 24
          cache: npm
      - run: npm test
      - run: npm run test:deep
      - run: npm run test:template
