# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # job.sh sets the variables
# The packaged service from install to purge.

the_package_installs_and_starts_nothing() {
	works dpkg --install epdd_*.deb
	add_users
	[[ ! -e /etc/epdd/epdd.conf && $(unit_value epdd ActiveState) == inactive ]]
	is_refused 'not running' epdctl text "Too early"
	is_refused 'epdctl setup' epdctl doctor
}

a_missing_config_stops_the_restarts() {
	is_refused 'failed' systemctl start epdd
	[[ $(unit_value epdd ExecMainStatus) == 78 && $(unit_value epdd ActiveState) == failed ]]
}

setup_starts_the_service() {
	plug_in_board
	[[ $(stat -c '%G %a' /dev/spidev0.0 /dev/gpiochip0 | xargs) == 'spi 660 gpio 660' ]]
	works epdctl setup "$panel"
	works systemctl is-active epdd
	works systemctl is-enabled epdd
	works property_is Simulated false
}

the_service_is_confined() {
	local process
	process=/proc/$(unit_value epdd MainPID)
	[[ $(stat -c %U "$process") == epdd ]]
	works grep -qE '^CapBnd:\s0+$' "$process/status"
	works grep -qE '^Seccomp:\s2$' "$process/status"
	[[ $(readlink "$process/ns/net") != "$(readlink /proc/1/ns/net)" ]]
	works systemd-analyze security --threshold=15 epdd
	tail -n 1 output
}

a_member_draws_through_the_kernel() {
	draw "First"
	[[ $mode == full ]]
	draw "Second" --mode partial
	[[ $mode == partial ]]
}

# shown_by_bus METHOD SIGNATURE ARGUMENT...
shown_by_bus() {
	local job
	job=$(as member busctl --timeout 120 call "${display[@]}" "$@" 0)
	works as member busctl --timeout 120 call "${display[@]}" Wait t "${job#t }"
	works shows_expected
}

# Each of these makes the renderer load another set of libraries.
the_confined_renderer_draws_text_and_pictures() {
	local file bytes
	expect "Grüße aus dem Bus"
	shown_by_bus ShowText 'sa{sv}' "Grüße aus dem Bus"

	echo '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 99 34">
		<circle cx="9" cy="9" r="9"/><text x="20" y="25">SVG</text></svg>' >circle.svg
	base64 --decode >dot.bmp \
		<<<Qk06AAAAAAAAADYAAAAoAAAAAQAAAAEAAAABABgAAAAAAAQAAADEDgAAxA4AAAAAAAAAAAAAAAAAAA==
	works python3 source/tests/vm/make-pictures.py
	for file in circle.svg dot.bmp sample.{webp,tiff,pgm,pdf,jpg,heic,avif}; do
		works epdctl image "$file" --panel "$panel" --output expected.png
		mapfile -t bytes < <(od -An -v -w1 -tu1 "$file" | tr -d ' ')
		shown_by_bus ShowImage 'aya{sv}' "${#bytes[@]}" "${bytes[@]}"
	done
}

the_render_child_confines_itself_within_the_unit() {
	works systemctl set-environment EPDD_DEBUG=1
	works systemctl restart epdd
	expect "In the sandbox"
	shown_by_bus ShowText 'sa{sv}' "In the sandbox"
	works journalctl --sync
	works journalctl --unit epdd --priority debug..debug --grep .
	! journalctl --unit epdd --grep 'runs without' >output || fail "the child is not confined"
	works systemctl unset-environment EPDD_DEBUG
}

debug_logging_is_switched_on_while_it_runs() {
	works systemctl service-log-level epdd debug
	draw "Logged"
	eventually journalctl --unit epdd --priority debug..debug --grep BUSY
	works systemctl service-log-level epdd info
}

a_stranger_can_only_look() {
	works as stranger busctl get-property "${display[@]}" Panel
	works as stranger busctl introspect "${display[@]}"
	works as stranger epdctl status
	is_refused 'denied' as stranger busctl call "${display[@]}" ShowText 'sa{sv}' No 0
	is_refused 'denied' as stranger busctl call "${display[@]}" Snapshot
	is_refused 'group' as stranger epdctl text No
	is_refused 'denied' as stranger ls /var/lib/epdd
	works shows_expected
}

doctor_agrees() {
	works epdctl doctor
	works as member epdctl doctor
	is_refused 'usermod|adduser' as stranger epdctl doctor
}

# leaves_the_glass_alone COMMAND...: it gives the service a new process, and the panel no refresh.
leaves_the_glass_alone() {
	local before pid
	draw "Before $1" --mode full
	before=$refreshes pid=$(unit_value epdd MainPID)
	works "$@"
	works systemctl is-active epdd
	[[ $(unit_value epdd MainPID) != "$pid" ]]
	draw "After $1" --mode partial
	[[ $mode == partial && $refreshes == $((before + 1)) ]]
}

a_restart_does_not_flash() {
	leaves_the_glass_alone systemctl restart epdd
}

an_upgrade_does_not_flash() {
	leaves_the_glass_alone dpkg --install epdd_*.deb
}

a_bad_reload_keeps_the_old_config() {
	local pid
	pid=$(unit_value epdd MainPID)
	cp /etc/epdd/epdd.conf good.conf
	echo 'rotat = 90' >>/etc/epdd/epdd.conf
	is_refused 'failed' systemctl reload epdd
	works property_is Width 792

	printf '[display main]\npanel = %s\nrotate = 90\n' "$panel" >/etc/epdd/epdd.conf
	works systemctl reload epdd
	eventually property_is Width 272
	cp good.conf /etc/epdd/epdd.conf
	works systemctl reload epdd
	eventually property_is Width 792
	[[ $(unit_value epdd MainPID) == "$pid" ]]
}

redrawn_once_in_full() {
	shows_expected && [[ $mode == full && $voltage == off && $refreshes == $(($1 + 1)) ]]
}

the_picture_survives_a_kill() {
	draw "Before the kill"
	kill -KILL "$(unit_value epdd MainPID)"
	eventually redrawn_once_in_full "$refreshes"
	[[ $(unit_value epdd NRestarts) == 1 ]]
}

the_bus_starts_a_stopped_service() {
	works systemctl stop epdd
	works replay
	[[ $voltage == off ]]
	draw "Activated"
}

status_says() {
	systemctl status --lines 0 epdd | grep -E "Status:.*$1"
}

an_unplugged_panel_is_reported_and_heals() {
	eventually property_is State '"asleep"'
	echo 1 >"$knobs/unplugged"
	expect "Plugged in again"
	is_refused 'BUSY' as member epdctl text "Plugged in again"
	works property_is State '"fault"'
	eventually status_says BUSY
	echo 0 >"$knobs/unplugged"
	eventually shows_expected
	eventually property_is Fault '""'
}

the_mqtt_bridge_is_off_until_enabled_and_then_draws() {
	works dpkg --install epdd-mqtt_*.deb
	[[ $(unit_value epdd-mqtt ActiveState) == inactive ]]
	[[ $(unit_value epdd-mqtt UnitFileState) == disabled ]]
	printf '[mqtt]\nbroker = mqtt://127.0.0.1\nid = shop\n' >/etc/epdd/mqtt.conf
	works systemctl start mosquitto epdd-mqtt
	expect "From the broker"
	works mosquitto_pub --host 127.0.0.1 --retain --topic epdd/shop/main/text -m "From the broker"
	eventually shows_expected
	works systemd-analyze security --threshold=20 epdd-mqtt
	tail -n 1 output
	works systemctl stop epdd-mqtt
}

# The service must have made its own state durable, so nothing is synced after this drawing.
cut_the_power() {
	expect "Before the power cut"
	touch second-boot
	sync
	works as member epdctl text "Before the power cut"
	echo "$passed passed, 0 failed"
	sleep 1 # for the serial line
	echo o >/proc/sysrq-trigger
	sleep infinity
}

the_service_starts_at_boot_without_its_devices() {
	works systemctl is-active epdd
	eventually status_says 'spidev|gpiochip|GPIO'
}

the_picture_returns_with_the_devices() {
	plug_in_board
	eventually redrawn_once_in_full 0
}

removal_keeps_the_config_and_purging_does_not() {
	works dpkg --purge epdd-mqtt
	works dpkg --remove epdd
	[[ $(unit_value epdd ActiveState) == inactive ]]
	[[ -f /etc/epdd/epdd.conf && -d /var/lib/epdd ]]
	works dpkg --purge epdd
	[[ ! -e /etc/epdd && ! -e /var/lib/epdd && ! -e /var/cache/epdd ]]
	works shows_expected
}

if [[ ! -e second-boot ]]; then
	check the_package_installs_and_starts_nothing
	check a_missing_config_stops_the_restarts
	check setup_starts_the_service
	check the_service_is_confined
	check a_member_draws_through_the_kernel
	check the_confined_renderer_draws_text_and_pictures
	check debug_logging_is_switched_on_while_it_runs
	check the_render_child_confines_itself_within_the_unit
	check a_stranger_can_only_look
	check doctor_agrees
	check a_restart_does_not_flash
	check an_upgrade_does_not_flash
	check the_picture_survives_a_kill
	check the_bus_starts_a_stopped_service
	check an_unplugged_panel_is_reported_and_heals
	check a_bad_reload_keeps_the_old_config
	check the_mqtt_bridge_is_off_until_enabled_and_then_draws
	cut_the_power
fi
check the_service_starts_at_boot_without_its_devices
check the_picture_returns_with_the_devices
check removal_keeps_the_config_and_purging_does_not
