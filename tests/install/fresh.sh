#!/bin/bash
# SPDX-License-Identifier: MIT
# Usage: tests/install/fresh.sh [FILE.deb]
# The checks of scripts/test-fresh. Runs as root in a throwaway Debian tree with no systemd running.
set -euo pipefail
source=$(dirname "$0")/../..
# shellcheck source=scripts/lib.sh
. "$source/scripts/lib.sh"
# shellcheck source=scripts/simulation.sh
. "$source/scripts/simulation.sh"

panel=epd2in13_V4

as_owner() {
	setpriv --reuid owner --regid owner --init-groups -- "$@"
}

# is_refused PATTERN COMMAND...
is_refused() {
	local output
	! output=$("${@:2}" 2>&1) || die "this should have failed: ${*:2}"
	[[ $output == *$1* ]] || die "no '$1' in: $output"
}

refusals_change_nothing() {
	is_refused 'no panel is called' as_owner source/scripts/install "$@" epd2in31_V4
	echo 'not found' >cut.deb
	is_refused 'not a Debian package' as_owner source/scripts/install cut.deb
	if [[ $(dpkg --print-architecture) == armhf ]]; then
		mkdir pi-zero
		printf '#!/bin/sh\necho armv6l\n' >pi-zero/uname
		chmod +x pi-zero/uname
		PATH=$PWD/pi-zero:$PATH is_refused 'a Pi Zero' as_owner source/scripts/install "$@"
	fi
	! is_installed epdd || die "a refused install went ahead"
}

it_installs_and_sets_up() {
	quietly as_owner source/scripts/install "$@" "$panel" --rotate 180
	[[ " $(id -nG owner) " == *" epd "* ]] || die "the user is not in the group epd"
	grep -qx 'rotate = 180' /etc/epdd/epdd.conf || die "setup did not get its flag"
	quietly epdd --check
}

the_installed_programs_draw() {
	start_simulation epdd "$panel"
	epdctl --user test-card
	epdctl test-card --panel "$panel" --output expected.png
	cmp "$glass" expected.png || die "the glass does not show the test card"
	draw_over_the_bus "From the bus"
	epdctl text "From the bus" --panel "$panel" --output expected.png
	cmp "$glass" expected.png || die "the glass does not show the text"
}

useradd --create-home owner
echo 'owner ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/owner
chown -R owner source
refusals_change_nothing "$@"
it_installs_and_sets_up "$@"
the_installed_programs_draw
say "Installed and drew on $(dpkg --print-architecture)"
