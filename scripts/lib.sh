# shellcheck shell=bash disable=SC2034
# Helpers for the other scripts, which source this file.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/pixel-strip

# The newest Home Assistant that we test on, then the oldest that we support.
releases=(2026.12.2 2026.10.4)
release=${HA_RELEASE:-${releases[0]}}
venv=$root/.venv/$release

export PATH=$PATH:/usr/sbin:/sbin # where `ip` may be

say() { echo "==> $*" >&2; }

die() {
  echo "error: $*" >&2
  exit 1
}

have() { command -v "$1" >/dev/null; }

# Prints the comment at the top of the running script.
usage() { sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$0"; }

# Runs a command as root. It asks for a password only where someone can type one.
as_root() {
  if ((EUID == 0)); then
    "$@"
  elif ! have sudo; then
    return 1
  elif [[ -t 0 ]]; then
    sudo "$@"
  else
    sudo --non-interactive "$@"
  fi
}

# with_lock FILE COMMAND...: runs the command while no other run holds FILE.
with_lock() {
  local file=$1
  shift
  mkdir -p "$(dirname "$file")"
  (
    if have flock && ! flock --nonblock 9; then
      say "Waiting for another run to release $file"
      flock 9
    fi
    "$@" 9>&-
  ) 9>"$file"
}

# Installs those of the named Debian packages that are missing. Fails where it cannot.
apt_install() {
  have apt-get || return 1
  local package missing=()
  for package; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  say "Installing ${missing[*]}"
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
  # One unreachable source fails the update, though the others may hold all that we need.
  as_root "${apt[@]}" update >&2 || true
  as_root "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
}

_install_uv() {
  "$cache/uv/bin/uv" --version &>/dev/null && return
  say "Installing uv into $cache"
  python3 -c 'import ensurepip' 2>/dev/null || apt_install python3-venv ||
    die "install uv, or Python 3 with its venv module"
  python3 -m venv --clear "$cache/uv"
  "$cache/uv/bin/pip" install --quiet uv >&2
}

# Runs uv: the user's own, or one that is installed into the cache on first use.
uv() {
  if type -P uv >/dev/null; then
    command uv "$@"
  else
    with_lock "$cache/uv.lock" _install_uv
    "$cache/uv/bin/uv" "$@"
  fi
}

# Sets `offline` to a command prefix that cuts the network off. Fails where the system forbids it.
find_isolation() {
  offline=(unshare --net)
  # pytest names its temporary folder after LOGNAME, and the real root may own "root".
  ((EUID == 0)) || offline+=(--map-root-user env "LOGNAME=$(id -un)")
  # The route lets E1.31's multicast, and no other, travel on loopback.
  offline+=(sh -c 'ip link set lo up && ip route add 239.255.0.0/16 dev lo src 127.0.0.1 &&
    PRIVATE_NETWORK=1 exec "$@"' sh)
  "${offline[@]}" true 2>/dev/null && return
  offline=(env)
  return 1
}

# Sets FAKE_SPIDEV to the stand-in for the kernel's SPI driver, and builds it if need be.
build_fake_spidev() {
  # Not in the checkout, whose path may hold a space, where LD_PRELOAD would split it.
  FAKE_SPIDEV=$cache/fake_spidev-$(cksum <"$root/tests/support/fake_spidev.c" | tr ' ' -).so
  export FAKE_SPIDEV
  [[ -e $FAKE_SPIDEV ]] && return
  mkdir -p "$cache"
  # Moved into place, so that another run never loads half of it.
  cc -O2 -Wall -shared -fPIC -o "$FAKE_SPIDEV.$$" "$root/tests/support/fake_spidev.c" -ldl
  mv "$FAKE_SPIDEV.$$" "$FAKE_SPIDEV"
}
