# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Cached Debian trees to build and boot in. Sourced after lib.sh, not run.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/epdd
declare -A qemu_names=([armhf]=arm [arm64]=aarch64)

# become_root ARGUMENT...: starts the running script again through sudo, if need be.
become_root() {
	((EUID != 0)) || return 0
	say "Making a Debian tree and entering it needs root; using sudo"
	exec sudo "$0" "$@"
}

# Reduces a dependency field to one package name a line: the first of any alternatives.
dependency_names() {
	tr ',' '\n' | sed -n 's/^ *\([a-z0-9][a-z0-9+.-]*\).*/\1/p'
}

build_dependencies() {
	sed -n '/^Build-Depends:/,/^[A-Z]/{/^ /p}' "${top:?}/debian/control" | dependency_names |
		sed 's/^debhelper-compat$/debhelper/'
}

# runtime_dependencies FILE.deb...
runtime_dependencies() {
	local file
	for file; do
		dpkg-deb --field "$file" Depends
	done | dependency_names | grep -vx epdd
}

check_release() {
	[[ $1 == trixie || $1 == bookworm ]] || die "unknown release '$1'; it may be trixie or bookworm"
}

# The mirror that this machine uses. Prints nothing, for mmdebstrap's default, if it has none.
debian_mirror() {
	# shellcheck disable=SC2016 # apt expands this
	local query=(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian')
	[[ -n $("${query[@]}") ]] || apt-get -q update >&2 || true
	"${query[@]}" | sort -u | sed -n 1p
}

# debian_tree NAME SUITE ARCHITECTURES PACKAGE...: prints the path of a tree with these packages.
# A tree appears only when it is complete, and replaces any older one of its name and suite.
# Call it in $(...), whose end releases the lock.
debian_tree() {
	local name=$1-$2 suite=$2 architectures=$3 packages tree mirror
	shift 3
	packages=$(printf '%s\n' "$@" | LC_ALL=C sort -u | paste -sd,)
	tree=$cache/$name.$(sha256sum <<<"$architectures $packages" | cut -c-12)

	mkdir -p "$cache" || return
	exec 9>"$cache/$name-lock"
	flock 9 || return
	if [[ ! -d $tree ]]; then
		say "Making the Debian tree $tree; this takes minutes, once"
		mirror=$(debian_mirror)
		rm -rf --one-file-system "$cache/$name".*
		# In a namespace of its own, mmdebstrap can leave no mount behind.
		quietly unshare --mount mmdebstrap --mode=root --variant=apt \
			--aptopt='Acquire::Retries "5"' --dpkgopt=force-unsafe-io \
			--architectures="$architectures" --include="$packages" \
			"$suite" "$tree.partial" ${mirror:+"$mirror"} || return
		mv "$tree.partial" "$tree" || return
	fi
	echo "$tree"
}

# builder_tree RELEASE ARCHITECTURE: prints the path of a tree that builds the packages for it.
builder_tree() {
	local packages
	if [[ $2 == amd64 ]]; then
		mapfile -t packages < <(build_dependencies)
		debian_tree builder "$1" amd64 "${packages[@]}" \
			build-essential linux-image-amd64 linux-headers-amd64 tiny-initramfs
	else
		mapfile -t packages < <(build_dependencies | sed "/-dev\$/s/\$/:$2/")
		debian_tree "builder-$2" "$1" "amd64,$2" "${packages[@]}" \
			build-essential "crossbuild-essential-$2" {libc6-dev,pkgconf}":$2" qemu-user
	fi
}

# enter_tree MOUNT TREE DIR COMMAND...: MOUNT is the command that makes $tree what COMMAND sees.
enter_tree() {
	# shellcheck disable=SC2016 # the inner shell expands these
	unshare --mount --pid --fork --kill-child sh -euc '
		tree=$1 dir=$2
		shift 2
		'"$1"'
		mount --bind "$dir" "$tree/mnt"
		mount --rbind /dev "$tree/dev"
		mount -t proc proc "$tree/proc"
		mount -t tmpfs tmpfs "$tree/tmp"
		mount -t tmpfs tmpfs "$tree/var/tmp"
		exec chroot "$tree" env -i -C /mnt HOME=/tmp LANG=C.UTF-8 \
			PATH=/usr/sbin:/usr/bin:/sbin:/bin ${QEMU_CPU:+QEMU_CPU=$QEMU_CPU} "$@"
	' sh "${@:2}"
}

# in_tree TREE DIR COMMAND...: runs in the tree, read-only, with DIR as /mnt and current directory.
in_tree() {
	# shellcheck disable=SC2016
	enter_tree 'mount --bind -o ro "$tree" "$tree"' "$@"
}

# in_copy_of_tree TREE DIR COMMAND...: the same, but COMMAND may write, and reach the mirror.
in_copy_of_tree() {
	cp -a "$1" "$2/root"
	cp --remove-destination --dereference /etc/resolv.conf /etc/hosts "$2/root/etc"
	printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$2/root/usr/sbin/policy-rc.d"
	echo force-unsafe-io >"$2/root/etc/dpkg/dpkg.cfg.d/throwaway"
	enter_tree : "$2/root" "${@:2}"
}

# in_user_namespace COMMAND...: every user keeps its id. Such a namespace has its own binfmt_misc.
in_user_namespace() {
	local holder map status=0
	unshare --user sleep infinity &
	holder=$!
	while [[ $(readlink "/proc/$holder/ns/user") == "$(readlink /proc/self/ns/user)" ]]; do
		sleep 0.05
	done
	for map in uid_map gid_map; do
		echo '0 0 65536' >"/proc/$holder/$map"
	done
	nsenter --user --target "$holder" unshare --mount "$@" || status=$?
	kill "$holder"
	return "$status"
}

# emulate ARCHITECTURE: inside in_user_namespace, lets its programs run, and changes nothing outside.
emulate() {
	mount -t binfmt_misc none /proc/sys/fs/binfmt_misc
	# The flag C lets sudo work.
	sed 's/$/C/' "/usr/lib/binfmt.d/qemu-${qemu_names[$1]}.conf" >/proc/sys/fs/binfmt_misc/register
	# A Pi 3's processor. QEMU's default signs pointers, which is many times slower.
	[[ $1 != arm64 ]] || export QEMU_CPU=cortex-a53
}

# Sets $work, which goes when the script ends. It lies beside the trees so as to take hard links.
make_work_directory() {
	mkdir -p "$cache"
	work=$(mktemp -d "$cache/work.XXXXXX")
	trap 'rm -rf --one-file-system "$work"' EXIT
}
