# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# What the scripts share. Sourced, not run.

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

say() {
	printf '== %s\n' "$*" >&2
}

die() {
	printf '%s: %s\n' "${0##*/}" "$*" >&2
	exit 1
}

# Prints the comment at the top of the running script.
usage() {
	sed -n '3,/^[^#]/s/^# \{0,1\}//p' "$0"
}

# Runs a command, and shows its output only if it fails.
quietly() {
	local output status=0
	output=$("$@" 2>&1) || status=$?
	((status == 0)) || printf '%s\n' "$output" >&2
	return "$status"
}

# configure DIR [OPTION...]: sets up a build directory, or gives an existing one these options.
configure() {
	local dir=$1
	shift
	if [[ -f $dir/build.ninja ]]; then
		quietly meson setup --reconfigure "$@" "$dir" "$top"
	else
		quietly meson setup "$@" "$dir" "$top"
	fi
}

# Builds in build/ with the tests' helpers, unless EPDD_BUILD_DIR names a build to use instead.
build_unless_given() {
	[[ -z ${EPDD_BUILD_DIR-} ]] || return 0
	configure "$top/build" -Dtests=enabled
	quietly meson compile -C "$top/build"
}

as_root() {
	if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

is_installed() {
	[[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null) =~ ^installed ]]
}

apt_get() {
	as_root env DEBIAN_FRONTEND=noninteractive \
		apt-get -q -o DPkg::Lock::Timeout=600 -o Acquire::Retries=3 "$@"
}
