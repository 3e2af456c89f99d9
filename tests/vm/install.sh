# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # job.sh sets the variables
# scripts/install on a system that passes for a new Raspberry Pi OS, run by a user with sudo.
# The source folder holds packages built from it, as compiling under emulation takes too long.

boot_config=/boot/firmware/config.txt

install_as_owner() {
	as owner source/scripts/install "$@"
}

# Like the real one, it keeps the setting in config.txt.
fake_raspi_config() {
	install /dev/stdin /usr/bin/raspi-config <<-'END'
		#!/bin/sh
		file=/boot/firmware/config.txt
		case $2 in *_spi) key=dtparam=spi ;; *_i2c) key=dtparam=i2c_arm ;; *) exit 1 ;; esac
		case "$*" in
		"nonint get_"???) grep -qx "$key=on" $file && echo 0 || echo 1 ;;
		"nonint do_"???" 0") sed -i "s/^#$key=on/$key=on/" $file ;;
		*) exit 1 ;;
		esac
	END
}

start_as_a_new_pi() {
	mkdir -p "${boot_config%/*}"
	printf '#dtparam=i2c_arm=on\n#dtparam=spi=on\n[cm4]\notg_mode=1\n' >"$boot_config"
	: >/etc/apt/sources.list
	works systemd-sysusers --inline 'u owner -'
	echo 'owner ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/owner
	echo "127.0.0.1 localhost $(</proc/sys/kernel/hostname)" >/etc/hosts
}

both_buses_are_on_once() {
	[[ $(grep -cxE 'dtparam=(spi|i2c_arm)=on' "$boot_config") == 2 ]]
}

shows_the_test_card() {
	epdctl test-card --panel "$panel" --output expected.png && shows_expected
}

it_switches_the_buses_on_and_asks_for_a_reboot() {
	start_as_a_new_pi
	fake_raspi_config
	works install_as_owner "$panel"
	[[ $(<output) == *'This will'*'sudo reboot'* ]]
	both_buses_are_on_once
}

the_test_card_appears_after_the_reboot() {
	plug_in_board
	eventually shows_the_test_card
}

# SPI is there at once this time, and there is only config.txt to edit.
one_command_draws_the_test_card() {
	expect "Not the test card"
	works as owner epdctl text "Not the test card"
	works dpkg --purge epdd
	rm /usr/bin/raspi-config
	sed -i '/^epd:/s/,\?owner//' /etc/group
	start_as_a_new_pi
	works install_as_owner "$panel"
	[[ $(<output) == *'log in again'* && $(<output) != *Reboot* ]]
	both_buses_are_on_once
	# What was added must not fall under the file's last filter.
	[[ $(grep -A1 -xF '[all]' "$boot_config") == *dtparam=spi=on* ]]
	works shows_the_test_card
	works systemctl is-enabled epdd
	expect "My own sign"
	works as owner epdctl text "My own sign"
}

a_second_run_upgrades_and_keeps_the_sign() {
	local before pid
	works shows_expected
	before=$refreshes pid=$(unit_value epdd MainPID)
	echo 'full-after = 3' >>/etc/epdd/epdd.conf
	works install_as_owner epdd_*.deb epd5in79
	[[ $(unit_value epdd MainPID) != "$pid" ]]
	works grep -x 'full-after = 3' /etc/epdd/epdd.conf
	both_buses_are_on_once
	works shows_expected
	[[ $refreshes == "$before" ]]
}

if [[ ! -e second-boot ]]; then
	check it_switches_the_buses_on_and_asks_for_a_reboot
else
	check the_test_card_appears_after_the_reboot
	check one_command_draws_the_test_card
	check a_second_run_upgrades_and_keeps_the_sign
fi
