#!/usr/bin/env bash
# Builds for ARM64, runs the tests of exactness under qemu-user, and compares the program's files with
# those of build/vorojoin.
set -euo pipefail
cd "$(dirname "$0")/../.."
root=$PWD/build/roots/arm64
folder=build/arm64

if [[ ! -f $root/unpacked ]]; then
  rm -rf "$root"
  libraries=$(awk '$1 ~ /^(build|test)$/ && $2 ~ /-dev$/ && $2 !~ /^python/ { print $2 }' cmake/packages.txt)
  mkdir -p build/roots
  # shellcheck source=/dev/null
  mmdebstrap --variant=extract --architectures=arm64 --include="libc6-dev ${libraries//$'\n'/ }" \
    "$(source /etc/os-release && echo "$VERSION_CODENAME")" "$root"
  # No package has run its scripts, and absolute links would lead out of the root.
  ln -sr "$root"/usr/lib/aarch64-linux-gnu/{blas,lapack}/*.so.3 "$root/usr/lib/aarch64-linux-gnu"
  find "$root" -type l -lname '/*' | while read -r link; do
    ln -sfnr "$root$(readlink "$link")" "$link"
  done
  touch "$root/unpacked"
fi

layers=(geometry index stored text records)
cmake -S . -B $folder -G Ninja --log-level=WARNING --toolchain tests/platforms/arm64.cmake \
  -DCMAKE_UNITY_BUILD=ON -DVOROJOIN_TESTS=ON -DVOROJOIN_PYARROW=none
cmake --build $folder --parallel "$(nproc)" --target vorojoin "${layers[@]/#/test_}"

# An index reserves gigabytes of addresses, and qemu keeps a record of every page that it has seen.
export QEMU_RESERVED_VA=4G
# The tests go through every instruction set that the processor has.
for processor in cortex-a72 max,sve256=on max,sve128=on; do
  echo "On $processor:"
  export QEMU_CPU=$processor
  ctest --test-dir $folder --parallel "$(nproc)" --output-on-failure -R "^unit.($(IFS='|' && echo "${layers[*]}"))$"
  VOROJOIN_OTHER="qemu-aarch64 -L $root $PWD/$folder/vorojoin" /usr/bin/python3 -m pytest -q \
    -n auto -p no:cacheprovider tests/cli/test_other_build.py
done
