# For a student's repository on GitHub, as .github/workflows/pl1.yml. The jars in lib/ must be committed.
# Set the repository variable PL1_URL to the address at which staff publish pl1-linux-x86_64.tar.gz.
name: pl1
on: [push, pull_request]
permissions:
  contents: read
jobs:
  selfcheck:
    runs-on: ubuntu-latest
    env:
      PL1_URL: ${{ vars.PL1_URL }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-java@v5
        with:
          distribution: temurin
          java-version: 17
      - name: Download pl1
        run: |
          curl --fail --location --output "$RUNNER_TEMP/pl1.tar.gz" "${PL1_URL:?set this repository variable}"
          tar -xzf "$RUNNER_TEMP/pl1.tar.gz" -C "$RUNNER_TEMP" pl1
      - name: Check the compiler
        run: |
          "$RUNNER_TEMP/pl1" selfcheck . --locale es
      - if: failure()
        uses: actions/upload-artifact@v6
        with:
          name: programs-that-fail
          path: pl1-selfcheck/cause-*
