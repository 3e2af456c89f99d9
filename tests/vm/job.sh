#!/bin/bash
# SPDX-License-Identifier: MIT
# Usage: job.sh, with $CHECKS naming a file of checks beside it
# Runs as root in the guest of scripts/test-vm, and has the helpers that the checks share.
# The guest boots twice from one disk, and the file second-boot tells the checks which boot it is.
# The checks build on each other, so the first failure ends the run.
# shellcheck disable=SC2034,SC2317 # the checks use these
set -Eeuo pipefail

panel=GDEY0579T93
display=(org.epdd.Epd1 /org/epdd/Epd1/display/auto org.epdd.Epd1.Display)
knobs=/sys/module/epdd_board/parameters
export SYSTEMD_COLORS=0
passed=0

fail() {
	trap - ERR
	echo "FAILED: $*"
	cat output
	journalctl --no-pager --lines 40 --unit 'epdd*' --unit dbus
	echo "$passed passed, 1 failed"
	exit 1
}
trap '((BASH_SUBSHELL)) || fail "line $LINENO: $BASH_COMMAND"' ERR

check() {
	"$1"
	echo "ok: ${1//_/ } (${SECONDS} s)"
	passed=$((passed + 1))
}

works() {
	"$@" >output 2>&1 || fail "$*"
}

# is_refused PATTERN COMMAND...: the command fails, and for this reason.
is_refused() {
	local pattern=$1
	shift
	! "$@" >output 2>&1 || fail "this should have failed: $*"
	grep -qiE "$pattern" output || fail "no '$pattern' from: $*"
}

eventually() {
	local deadline=$((SECONDS + 120))
	until "$@" >output 2>&1; do
		((SECONDS < deadline)) || fail "never came true: $*"
		sleep 0.5
	done
}

as() {
	setpriv --reuid "$1" --regid "$1" --init-groups --reset-env -- "${@:2}"
}

property_is() {
	[[ $(busctl get-property "${display[@]}" "$1") == ?" $2" ]]
}

unit_value() {
	systemctl show --value --property "$2" "$1"
}

# Sets $refreshes, $mode and $voltage, and writes glass.png, from all that the kernel has carried.
replay() {
	./replay "source/data/panels/$panel.panel" glass.png </sys/kernel/debug/epdd-board/log >replayed &&
		read -r refreshes mode voltage <replayed
}

# expect TEXT: the picture that shows_expected looks for, rendered without the daemon.
expect() {
	touch expected.png
	mv expected.png previous.png
	works epdctl text "$1" --panel "$panel" --output expected.png
	! cmp -s expected.png previous.png || fail "two texts gave one picture"
}

shows_expected() {
	replay && cmp glass.png expected.png
}

draw() {
	expect "$1"
	works as member epdctl text "$@"
	works shows_expected
}

plug_in_board() {
	works insmod epdd-board.ko
	works udevadm settle
}

add_users() {
	works systemd-sysusers --inline 'u member -' 'm member epd' 'u stranger -'
}

# For the checks that start from a working sign.
set_up_a_sign() {
	works dpkg --install epdd_*.deb
	add_users
	plug_in_board
	works epdctl setup "$panel"
}

: >output
[[ $CHECKS != signs || -e second-boot ]] || set_up_a_sign
# shellcheck source=/dev/null
. "./$CHECKS.sh"
touch second-boot
echo "$passed passed, 0 failed"
