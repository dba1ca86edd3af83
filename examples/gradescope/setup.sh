#!/usr/bin/env bash
# Gradescope runs this once, to build the autograder's image. Zip pl1's download for Linux beside it.
set -euo pipefail
apt-get update
apt-get install -y --no-install-recommends default-jdk-headless jflex cup
tar -xzf "$(dirname "$0")/pl1-linux-x86_64.tar.gz" --no-same-owner -C /usr/local/bin pl1
pl1 doctor
