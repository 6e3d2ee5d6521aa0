name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    container: python:3.13-bookworm # .ci/run expects Debian, root and Python 3.13
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          path: checkout # git refuses a folder that another user owns, as the workspace is
      - run: checkout/.ci/run
