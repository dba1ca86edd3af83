#!/usr/bin/env bash
# Gradescope runs this once, to build the autograder's image. pl1 itself is the binary zipped beside it.
set -euo pipefail
apt-get update
apt-get install -y --no-install-recommends default-jdk-headless jflex cup
install "$(dirname "$0")/pl1" /usr/local/bin/pl1
pl1 doctor
