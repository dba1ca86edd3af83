# Builds the downloads for a tag such as v0.1.0, self-checks with each on its own system, and drafts a release.
# It has been linted, but never run.
name: release
on:
  push:
    tags: ['v*']
  workflow_dispatch:
permissions:
  contents: read
defaults:
  run:
    shell: bash
jobs:
  linux-and-windows:
    runs-on: ubuntu-latest
    # The system on which scripts/dist is tested.
    container: rust:1-bookworm
    steps:
      - uses: actions/checkout@v6
      - run: rustup target add x86_64-pc-windows-gnu
      - run: scripts/dist release linux windows
      - uses: actions/upload-artifact@v6
        with:
          name: downloads-linux-and-windows
          path: target/dist/release
      - name: Make a submission that ships its own JFlex and CUP
        run: |
          scripts/setup
          cp -r submissions/correct submission
          mkdir submission/lib
          cp /usr/share/java/{jflex,cup}.jar submission/lib
      - uses: actions/upload-artifact@v6
        with:
          name: submission
          path: submission

  macos:
    runs-on: macos-latest
    steps:
      - uses: actions/checkout@v6
      - run: rustup update stable && rustup target add aarch64-apple-darwin x86_64-apple-darwin
      - run: scripts/dist release macos
      - uses: actions/upload-artifact@v6
        with:
          name: downloads-macos
          path: target/dist/release

  selfcheck:
    needs: [linux-and-windows, macos]
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-latest, unpack: tar -xzf downloads/pl1-linux-x86_64.tar.gz, wheel: manylinux }
          - { runner: windows-latest, unpack: 7z x downloads/pl1-windows-x86_64.zip, wheel: win_amd64 }
          - { runner: macos-latest, unpack: tar -xzf downloads/pl1-macos.tar.gz, wheel: macosx }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/setup-java@v5
        with:
          distribution: temurin
          java-version: 17
      - uses: actions/download-artifact@v7
        with:
          pattern: downloads-*
          merge-multiple: true
          path: downloads
      - uses: actions/download-artifact@v7
        with:
          name: submission
          path: mi práctica
      - run: ${{ matrix.unpack }}
      - run: ./pl1 selfcheck 'mi práctica'
      - run: pipx install downloads/*${{ matrix.wheel }}*.whl
      - run: pl1 selfcheck 'mi práctica' --case lf

  draft:
    if: github.ref_type == 'tag'
    needs: selfcheck
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          pattern: downloads-*
          merge-multiple: true
      - run: sha256sum pl1-* >SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes ./*
        env:
          GH_TOKEN: ${{ github.token }}
