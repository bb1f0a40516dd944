name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          # The last is `python3`. The wheel is tried on the first.
          python-version: |
            3.13
            3.11
          cache: pip
          cache-dependency-path: pyproject.toml
      - run: bash .ci/run
