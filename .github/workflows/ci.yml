name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: Swatinem/rust-cache@v2
      # The tests of the command start shell scripts and send signals.
      - run: cargo test --locked ${{ runner.os == 'Windows' && '--lib' || '' }}
        env:
          CMTRP_OFFLINE: "1"
      - run: make lint
        if: runner.os == 'Linux'

  regress:
    runs-on: ubuntu-latest
    env:
      CMTRP_CACHE: ${{ github.workspace }}/.instances
    steps:
      - uses: actions/checkout@v4
      - uses: Swatinem/rust-cache@v2
      - uses: actions/cache@v4
        with:
          path: .instances
          key: instances-${{ hashFiles('crates/runner/data/catalog.csv', 'experiments/regression.toml') }}
      - run: make regress FLAGS="--junit regress.xml --markdown regress.md"
      - run: if [ -f regress.md ]; then cat regress.md >> "$GITHUB_STEP_SUMMARY"; fi
        if: always()
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: regress
          path: regress.xml

  wheels:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.10"
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --locked --out dist
          manylinux: 2_28
      - run: python -m pip install dist/*.whl matplotlib openpyxl pandas pytest
      - run: python -m pytest crates/python/tests
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.os }}
          path: dist
