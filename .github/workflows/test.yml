# This workflow has not run yet.
name: test

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Install LibreOffice, which stands in for Excel
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq --no-install-recommends libreoffice-calc python3-uno poppler-utils fonts-crosextra-carlito
      - name: Run the README's test command
        shell: bash
        run: |
          command=$(grep -m1 '\.venv/bin/pytest -n auto$' README.md)
          # With CI set, a test that lacks LibreOffice fails. Elsewhere it is to be skipped.
          if [ "$RUNNER_OS" != Linux ]; then unset CI; fi
          if [ "$RUNNER_OS" = Windows ]; then command=$(sed 's/^python3/python/; s|\.venv/bin/|.venv/Scripts/|g' <<<"$command"); fi
          bash -c "$command"

  installer:
    runs-on: ubuntu-latest
    env:
      EMBEDDED_PYTHON: 3.12.10
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq nsis
          python -m pip install -q packaging
      - name: Check that wheels resolve for every system
        run: python -m workbook.installer.wheels
      - name: Build acpp-xl-setup.exe
        run: |
          curl -fsSLo embed.zip "https://www.python.org/ftp/python/$EMBEDDED_PYTHON/python-$EMBEDDED_PYTHON-embed-amd64.zip"
          python -m workbook.installer.build embed.zip
      - uses: actions/upload-artifact@v4
        with:
          name: acpp-xl-setup
          path: dist/acpp-xl-setup.exe
