# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # job.sh sets the variables
# scripts/install on a system that passes for a new Raspberry Pi OS, run by a user with sudo.
# The source folder holds packages built from it, as compiling under emulation takes too long.

boot_config=/boot/firmware/config.txt

install_as_owner() {
	as owner source/scripts/install "$@"
}

# Like the real one, it keeps the setting in config.txt and tries to apply it at once.
fake_raspi_config() {
	install /dev/stdin /usr/bin/raspi-config <<-'END'
		#!/bin/sh
		file=/boot/firmware/config.txt
		case $2 in *_spi) key=dtparam=spi ;; *_i2c) key=dtparam=i2c_arm ;; *) exit 1 ;; esac
		case "$*" in
		"nonint get_"???) grep -qx "$key=on" $file && echo 0 || echo 1 ;;
		"nonint do_"???" 0")
			sed -i "s/^#$key=on/$key=on/" $file
			[ $2 != do_spi ] || [ ! -e /opt/job/spi-comes-at-once ] || insmod /opt/job/epdd-board.ko
			;;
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

one_command_draws_the_test_card() {
	start_as_a_new_pi
	fake_raspi_config
	touch spi-comes-at-once
	works install_as_owner "$panel"
	[[ $(<output) == *'This will'*'log in again'* && $(<output) != *Reboot* ]]
	both_buses_are_on_once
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

without_raspi_config_it_asks_for_a_reboot() {
	works dpkg --purge epdd
	works rmmod epdd_board
	rm /usr/bin/raspi-config
	start_as_a_new_pi
	works install_as_owner "$panel"
	[[ $(<output) == *'sudo reboot'* ]]
	both_buses_are_on_once
	# What was added must not fall under the file's last filter.
	[[ $(grep -A1 -xF '[all]' "$boot_config") == *dtparam=spi=on* ]]
}

the_test_card_appears_once_spi_is_there() {
	works systemctl stop epdd
	plug_in_board
	works systemctl start epdd
	eventually shows_the_test_card
}

check one_command_draws_the_test_card
check a_second_run_upgrades_and_keeps_the_sign
check without_raspi_config_it_asks_for_a_reboot
check the_test_card_appears_once_spi_is_there
