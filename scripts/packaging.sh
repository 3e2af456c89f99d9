# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Where the Debian packages are built from and kept. Sourced after lib.sh, not run.

# Named here, not asked of git, so that a downloaded archive builds too.
source_parts=(LICENSE README.md meson.build meson_options.txt data debian docs examples man src tests)

source_files() {
	(cd "${top:?}" && find "${source_parts[@]}" -name __pycache__ -prune -o ! -type d -print0) |
		LC_ALL=C sort -z
}

# copy_source DIR
copy_source() {
	mkdir -p "$1"
	source_files | tar -C "$top" --null --files-from=- -c | tar -C "$1" --no-same-owner -x
}

source_digest() {
	source_files | (cd "$top" && xargs -0 sha256sum) | sha256sum
}

# package_folder RELEASE ARCHITECTURE
package_folder() {
	echo "$top/dist/$1-$2"
}

# keep_packages FROM FOLDER: replaces the folder's packages, and notes what they were built from.
keep_packages() {
	rm -rf "$2"
	mkdir -p "$2"
	cp "$1"/*.deb "$2"
	source_digest >"$2/source-digest"
}

# packages_are_current FOLDER
packages_are_current() {
	[[ -f $1/source-digest && $(<"$1/source-digest") == "$(source_digest)" ]]
}
