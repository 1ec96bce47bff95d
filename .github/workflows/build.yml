name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  test-and-package:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A binary needs the glibc that built it or a later one, and the runner's own is too new.
          - { platform: linux, runner: ubuntu-latest, container: "buildpack-deps:bookworm" }
          - { platform: windows, runner: windows-latest }
          - { platform: macos, runner: macos-latest, targets: "aarch64-apple-darwin,x86_64-apple-darwin" }
    name: ${{ matrix.platform }}
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: dtolnay/rust-toolchain@stable
        with:
          targets: ${{ matrix.targets }}
      - uses: Swatinem/rust-cache@v2
      - if: matrix.container
        run: apt-get update && apt-get install --yes python3-venv libatomic1 libasound2
      - if: ${{ !matrix.container }}
        uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: cargo test --workspace --exclude play --locked
      - run: cargo xtask test-hosts
      - run: cargo xtask package
      - uses: actions/upload-artifact@v4
        with:
          name: noisewright-${{ matrix.platform }}
          path: |
            target/package/*.tar.gz
            target/package/*.zip
          if-no-files-found: error
