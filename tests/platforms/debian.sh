#!/usr/bin/env bash
# debian.sh RELEASE [COMMAND]: makes a bare Debian in build/roots/RELEASE, clones the last commit
# into it, and runs the README's two commands there, or COMMAND. It needs root. A root that exists is
# used again, with its clone brought up to date.
set -euo pipefail
project=$(realpath "$(dirname "$0")/../..")
root=$project/build/roots/${1:?name a release, such as trixie}
command=${2:-./run demo && ./run test}

if [[ ! -d $root/vorojoin ]]; then
  # An attempt that failed leaves half a root.
  rm -rf --one-file-system "$root"
  mkdir -p "$root"
  mmdebstrap --variant=apt --include=ca-certificates "$1" "$root"
  # Whatever lets this machine reach its mirrors.
  cp -r /usr/local/share/ca-certificates "$root/usr/local/share"
  chroot "$root" update-ca-certificates
  if [[ -f /etc/pip.conf ]]; then
    cp /etc/pip.conf "$root/etc"
  fi
  git clone -q "$project" "$root/vorojoin"
fi
git -C "$root/vorojoin" fetch -q "$project" HEAD
git -C "$root/vorojoin" checkout -q --detach FETCH_HEAD
cp /etc/hosts /etc/resolv.conf "$root/etc"

# The mounts and the processes end with the namespace.
# shellcheck disable=SC2016  # The inner shell expands them.
unshare --mount --pid --fork --kill-child bash -ec '
  mount --rbind "$1" "$1"
  mount -t proc proc "$1/proc"
  mount --rbind /dev "$1/dev"
  mount --rbind /sys "$1/sys"
  if [[ -d $2 ]]; then
    mkdir -p "$1/shared"
    mount --bind -o ro "$2" "$1/shared"
  fi
  env -i HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin chroot "$1" bash -c "cd /vorojoin && $3"
' bash "$root" "$project/../shared" "$command"
