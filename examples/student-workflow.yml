# For a student's repository on GitHub, as .github/workflows/pl1.yml.
# Set the repository variable PL1_GIT to the address from which staff distribute pl1.
name: pl1
on: [push, pull_request]
permissions:
  contents: read
jobs:
  selfcheck:
    runs-on: ubuntu-latest
    env:
      PL1_GIT: ${{ vars.PL1_GIT }}
    steps:
      - uses: actions/checkout@v4
      - id: revision
        run: echo "commit=$(git ls-remote "$PL1_GIT" HEAD | cut -f1)" >> "$GITHUB_OUTPUT"
      - id: cache
        uses: actions/cache@v4
        with:
          path: ~/.cargo/bin/pl1
          key: pl1-${{ steps.revision.outputs.commit }}
      - if: steps.cache.outputs.cache-hit != 'true'
        run: cargo install --locked --git "$PL1_GIT" pl1
      - run: sudo apt-get update && sudo apt-get install -y default-jdk-headless jflex cup
      - run: pl1 selfcheck . --locale es
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: programs-that-fail
          path: pl1-selfcheck/cause-*
