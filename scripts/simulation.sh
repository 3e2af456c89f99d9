# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# A daemon with a simulated panel on a private session bus. Sourced after lib.sh, not run.

scratch=$(mktemp -d)
glass=$scratch/glass.png
started=() # newest first, the order in which they must stop

stop_simulation() {
	local pid
	for pid in "${started[@]}"; do
		kill "$pid" 2>/dev/null || true
		wait "$pid" || true
	done
	rm -rf "$scratch"
}
trap stop_simulation EXIT

# start_until CHECK COMMAND...: starts the command in the background, and waits until CHECK passes.
start_until() {
	local check=$1 deadline=$((SECONDS + 60))
	shift
	"$@" >"$scratch/${1##*/}.log" 2>&1 &
	started=("$!" "${started[@]}")
	until "$check" >/dev/null 2>&1; do
		if ! kill -0 "${started[0]}" 2>/dev/null || ((SECONDS > deadline)); then
			cat "$scratch/${1##*/}.log" >&2
			die "${1##*/} did not start"
		fi
		sleep 0.05
	done
}

bus_answers() {
	dbus-send --session --print-reply --dest=org.freedesktop.DBus / org.freedesktop.DBus.GetId
}

daemon_answers() {
	dbus-send --session --print-reply --dest=org.epdd.Epd1 / org.freedesktop.DBus.Peer.Ping
}

# start_simulation EPDD PANEL: both run until the script ends. The picture appears in $glass.
start_simulation() {
	printf '[display main]\npanel = %s\nsimulate = yes\nglass = %s\n' "$2" "$glass" \
		>"$scratch/epdd.conf"
	export DBUS_SESSION_BUS_ADDRESS=unix:path=$scratch/bus
	start_until bus_answers dbus-daemon --session --nofork --address="$DBUS_SESSION_BUS_ADDRESS"
	start_until daemon_answers "$1" --user --config "$scratch/epdd.conf" --state-dir "$scratch"
}

# draw_over_the_bus TEXT: unlike epdctl, this needs the daemon to find and run its render helper.
draw_over_the_bus() {
	local job display=(org.epdd.Epd1 /org/epdd/Epd1/display/auto org.epdd.Epd1.Display)
	job=$(busctl --user --timeout 180 call "${display[@]}" ShowText 'sa{sv}' "$1" 0)
	busctl --user --timeout 180 --quiet call "${display[@]}" Wait t "${job#t }"
}
