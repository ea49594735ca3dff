# The start of every script here, whose arguments are the source and the build folder.
set -euo pipefail

# shellcheck disable=SC2034
source_dir=$1 build_dir=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset GENLIN_PLUGIN_PATH LD_LIBRARY_PATH CMAKE_PREFIX_PATH DESTDIR
# Unoptimised builds are quicker.
export CMAKE_BUILD_TYPE=None

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# expect TEXT COMMAND...: the command succeeds, and prints the text.
expect() {
  local output
  output=$("${@:2}" 2>&1) || fail "${*:2}: $output"
  [[ $output == *"$1"* ]] || fail "${*:2} does not print '$1': $output"
}

# Skips the test where a tool is missing.
needs() {
  command -v "$1" >/dev/null || exit 77
}
