# shellcheck shell=bash
# Sourced by the tests of installing, which work in a scratch folder outside the checkout.
set -euo pipefail

root=$(realpath "$(dirname "$0")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp "$root"/sample_data/{fixes.csv,districts.*} "$scratch"
cd "$scratch"

# expect WHAT TEXT PATTERN
expect() {
  # shellcheck disable=SC2053  # The pattern is meant as one.
  if [[ $2 != $3 ]]; then
    printf 'FAILED: %s\nwanted: %s\ngot: %s\n' "$1" "$3" "$2" >&2
    exit 1
  fi
  echo "ok: $1"
}

# try_prefix PREFIX: the program and the library that are installed there.
try_prefix() {
  expect "the program joins" "$("$1/bin/vorojoin" join -q fixes.csv districts.shp)" \
    '*,14.4,1,Westfield,2310*'
  if [[ -n $(find "$1" -name vorojoin-parquet.so) || $1 == */usr ]]; then
    "$1/bin/vorojoin" join -q fixes.csv districts.shp -o fixes.parquet --fields '' --overwrite
    expect "the program joins Parquet" "$("$1/bin/vorojoin" join -q fixes.parquet districts.shp)" \
      '*,1,Westfield,2310*'
    expect "it needs nothing of the checkout" \
      "$(find "$1" -name vorojoin-parquet.so -exec ldd {} + | grep -F "=> $root/")" ''
  fi
  cmake -S "$root/examples/consumer" -B consumer -DCMAKE_PREFIX_PATH="$1" >/dev/null
  cmake --build consumer >/dev/null
  expect "another project uses the library" "$(consumer/locate_points)" \
    $'zones: 0 -1\ncentroid: 2 2'
}
