# Tests on real Windows and macOS, and attaches the executables to a release. This workflow has not been run.
name: platforms

on:
  push:
    branches: [main]
  pull_request:
  release:
    types: [published]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - run: npm ci
      - run: npm run lint
      - run: npm test

  # On a Mac, which alone can sign its executable.
  build:
    runs-on: macos-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - run: npm ci
      - run: npm run executables
      # In a tar file, since an artifact loses its files' modes.
      - run: tar -cf release.tar release
        env: { COPYFILE_DISABLE: 1 }
      - uses: actions/upload-artifact@v4
        with: { name: release, path: release.tar, retention-days: 7 }

  check:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, target: linux-x64 }
          - { os: ubuntu-24.04-arm, target: linux-arm64 }
          - { os: windows-latest, target: win-x64 }
          - { os: macos-latest, target: darwin-arm64 }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - uses: actions/download-artifact@v4
        with: { name: release }
      - run: tar -xf release.tar
      - run: npm ci
      - run: node .ci/check-platforms.mjs ${{ matrix.target }}

  attach:
    if: github.event_name == 'release'
    needs: check
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with: { name: release }
      - name: Pack each executable with its licences
        run: |
          tar -xf release.tar
          mkdir assets
          cd release
          sha256sum --check SHA256SUMS
          zip -j ../assets/waters2mzml-win-x64.zip win-x64/*
          for target in linux-x64 linux-arm64 darwin-arm64; do
            tar -czf "../assets/waters2mzml-$target.tar.gz" -C "$target" waters2mzml LICENSES.txt
          done
          if [ -f waters2mzml.html ]; then cp waters2mzml.html ../assets/; fi
          cd ../assets
          sha256sum waters2mzml* > SHA256SUMS
      - run: gh release upload "$TAG" assets/* --clobber
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
          TAG: ${{ github.event.release.tag_name }}
