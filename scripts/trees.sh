# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Cached Debian trees to build and boot in. Sourced after lib.sh, not run.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/epdd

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

# copy_source DIR: the checkout as it stands, without what git ignores.
copy_source() {
	mkdir -p "$1"
	git -C "$top" -c safe.directory="$top" ls-files -z --cached --others --exclude-standard |
		tar -C "$top" --null --files-from=- --ignore-failed-read -c | tar -C "$1" --no-same-owner -x
}

# in_tree TREE DIR COMMAND...: runs in the tree, read-only, with DIR as /mnt and current directory.
in_tree() {
	# shellcheck disable=SC2016 # the inner shell expands these
	unshare --mount --pid --fork --kill-child sh -euc '
		tree=$1 dir=$2
		shift 2
		mount --bind -o ro "$tree" "$tree"
		mount --bind "$dir" "$tree/mnt"
		mount --rbind /dev "$tree/dev"
		mount -t proc proc "$tree/proc"
		mount -t tmpfs tmpfs "$tree/tmp"
		mount -t tmpfs tmpfs "$tree/var/tmp"
		exec chroot "$tree" env -i -C /mnt HOME=/tmp LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin:/sbin:/bin "$@"
	' sh "$@"
}

# Sets $work, which goes when the script ends. It lies beside the trees so as to take hard links.
make_work_directory() {
	work=$(mktemp -d "$cache/work.XXXXXX")
	trap 'rm -rf --one-file-system "$work"' EXIT
}
