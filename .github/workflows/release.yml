# Builds and tests a prebuild on each platform, and packs them all into one tarball.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-24.04
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v7
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run
      - run: npm run test:soak
      - run: apt-get install -y -qq qemu-user
      - run: npm run test:arm64
      - uses: mamba-org/setup-micromamba@v3
        with: { init-shell: none }
      - run: npm run test:runtimes
      # Not the cross-built ones for Windows and musl: the jobs below build and test those natively.
      - uses: actions/upload-artifact@v7
        with: { name: prebuilds-linux, path: "prebuilds/*/avlmap.glibc.node" }

  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-15, macos-15-intel, windows-2022]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with: { node-version: 20 }
      - run: npm ci
      - run: npm run build
      - run: npm run test:c
        if: runner.os == 'macOS' # The C tests need POSIX threads.
      - run: npx vitest run behaviour limits process/lifetime process/storage
      - uses: actions/upload-artifact@v7
        with: { name: "prebuilds-${{ matrix.os }}", path: prebuilds }

  alpine:
    runs-on: ubuntu-24.04
    container: node:20-alpine
    steps:
      - run: apk add --no-cache g++ make python3
      - uses: actions/checkout@v7
      - run: npm ci
      - run: npm run build
      - run: npm run test:c
      - run: npx vitest run behaviour limits process/lifetime process/storage
      - uses: actions/upload-artifact@v7
        with: { name: prebuilds-alpine, path: prebuilds }

  pack:
    needs: [linux, desktop, alpine]
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with: { node-version: 20 }
      - run: npm ci --ignore-scripts
      # After the checkout, so that the prebuilds are newer than the sources and packing keeps them.
      - uses: actions/download-artifact@v8
        with: { pattern: prebuilds-*, path: prebuilds, merge-multiple: true }
      - run: test "$(find prebuilds -name '*.node' | wc -l)" -eq 6
      - run: npm pack
      - uses: actions/upload-artifact@v7
        with: { name: tarball, path: "avlmap-*.tgz" }
