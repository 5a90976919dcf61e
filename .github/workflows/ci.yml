name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-24.04
    container: debian:12
    timeout-minutes: 90
    env:
      ESCAPADE_CHECK_CACHE: /var/cache/escapade-checks
    steps:
      # Without git, the checkout would be only an archive, and one check builds from the last commit.
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      - uses: actions/cache@v4
        with:
          path: ${{ env.ESCAPADE_CHECK_CACHE }}
          key: checks-${{ github.sha }}
          restore-keys: checks-
      - run: .ci/run
