# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# The recipes of docs/signs.md and the clock example, under their real units. Sourced with the
# helpers of job.sh, once the package is installed and the panel is set up.

examples=/opt/job/source/examples

# page TEXT FILE: a picture that is drawn pixel for pixel, and that shows_expected looks for.
page() {
	expect "$1"
	install -D -m 644 expected.png "$2"
}

is_confined() {
	works systemd-analyze security --threshold=20 "$1"
	tail -n 1 output
}

has_ended() {
	[[ $(unit_value "$1" ActiveState) == "$2" ]]
}

has_layer() {
	epdctl status --json | grep -q "\"$1\":\[{\"name\":\"$2\""
}

the_frame_starts_with_its_timer_and_keeps_its_place() {
	page "Photo 10" "/srv/our photos/10.png"
	page "Photo 2" "/srv/our photos/2.png"
	echo 'FOLDER=/srv/our photos' >/etc/epdd/frame-main.conf
	# Without its calendar, a half hour that ends during these checks takes no step.
	mkdir -p /etc/systemd/system/epdd-frame@main.timer.d
	printf '[Timer]\nOnCalendar=\nOnActiveSec=0\n' >/etc/systemd/system/epdd-frame@main.timer.d/once.conf
	works systemctl enable --now epdd-frame@main.timer
	eventually shows_expected
	eventually has_ended epdd-frame@main inactive
	expect "Photo 10"
	works systemctl start epdd-frame@main
	works shows_expected
	is_confined epdd-frame@main.service
	works systemctl disable --now epdd-frame@main.timer
}

# The board has no button, so a stand-in for gpiomon opens the chip and reports one press.
the_button_moves_the_same_place() {
	cat >/usr/local/bin/gpiomon <<-'END'
		#!/bin/sh
		[ "$1" != --version ] || exit 0
		true <>/dev/gpiochip0 || exit
		mkdir /tmp/pressed 2>/dev/null || sleep infinity
	END
	chmod 755 /usr/local/bin/gpiomon
	page "Photo 11" "/srv/our photos/11.png"
	install "$examples/frame-button/epdd-button" /usr/local/bin/
	cp "$examples/frame-button/epdd-frame-button@.service" /etc/systemd/system/
	works systemctl enable --now epdd-frame-button@main.service
	eventually shows_expected
	works systemctl disable --now epdd-frame-button@main.service
}

the_dashboard_fetches_with_its_token_and_outlasts_its_server() {
	page "Dashboard" /srv/www/board.png
	echo '/:sign:secret' >/srv/httpd.conf
	works systemd-run --unit board-server busybox httpd -f -p 127.0.0.1:8080 -h /srv/www -c /srv/httpd.conf
	eventually curl --fail --silent --user sign:secret --output fetched.png http://127.0.0.1:8080/board.png
	echo 'URL=http://127.0.0.1:8080/board.png' >/etc/epdd/dashboard-main.conf

	# It starts without a token too, and gets as far as the server.
	works systemctl enable --now epdd-dashboard@main.timer
	eventually has_ended epdd-dashboard@main failed
	eventually journalctl --unit epdd-dashboard@main --grep 'HTTP 401'

	echo "Basic $(printf sign:secret | base64)" |
		install -D -m 600 /dev/stdin /etc/credstore/epdd-dashboard-main.token
	works systemctl start epdd-dashboard@main
	eventually shows_expected
	eventually has_ended epdd-dashboard@main inactive
	works has_layer pending_layers stale

	works systemctl stop board-server
	works systemctl start epdd-dashboard@main
	eventually has_ended epdd-dashboard@main failed
	works shows_expected
	[[ $(unit_value epdd-dashboard@main.timer SubState) == waiting ]]
	is_confined epdd-dashboard@main.service
	works systemctl disable --now epdd-dashboard@main.timer
	works epdctl remove stale
}

the_shop_sign_draws_the_page_that_is_due() {
	install "$examples/shop-sign/epdd-shop-sign" /usr/local/bin/
	cp "$examples"/shop-sign/epdd-shop-sign.{service,timer} /etc/systemd/system/
	printf '%s * Closed\n* * Open\n' "$(date --date='3 days' +%a)" >/etc/epdd/shop-sign.conf
	expect "Open"
	works systemctl enable --now epdd-shop-sign.timer
	eventually shows_expected
	works systemctl disable --now epdd-shop-sign.timer
}

the_clock_reaches_the_bus() {
	install "$examples/clock/epdd-clock" /usr/local/bin/
	cp "$examples"/clock/epdd-clock.{service,timer} /etc/systemd/system/
	works systemctl start epdd-clock.service
	works has_layer layers clock
}

# The drop-in of docs/existing-apps.md, on a unit that knows nothing of epdd.
an_existing_app_draws_through_its_drop_in() {
	works epdctl clear
	page "From an app" /srv/app/page.png
	mkdir /srv/app/waveshare_epd
	echo 'import spidev' >/srv/app/waveshare_epd/epdconfig.py
	cat >/srv/app/waveshare_epd/epd5in79.py <<-'END'
		from . import epdconfig
		class EPD:
		    width, height = 792, 272
		    def getbuffer(self, image): return list(image.convert("1").tobytes())
		    def init(self): raise SystemExit("init drove the pins")
		    def display(self, image): raise SystemExit("display drove the pins")
	END
	cat >/srv/app/app.py <<-'END'
		from PIL import Image
		from waveshare_epd import epd5in79
		epd = epd5in79.EPD()
		epd.init()
		epd.display(epd.getbuffer(Image.open("/srv/app/page.png")))
	END
	works systemd-run --wait --pipe --uid stranger --property SupplementaryGroups=epd \
		--setenv PYTHONPATH=/usr/share/epdd/run python3 /srv/app/app.py
	works shows_expected
}

# The page that is due changes while the box is off.
prepare_the_shop_sign_for_a_reboot() {
	works systemctl enable epdd-shop-sign.timer
	echo '* * Closed' >/etc/epdd/shop-sign.conf
}

the_shop_sign_is_right_after_a_reboot() {
	plug_in_board
	expect "Closed"
	eventually shows_expected
}

if [[ ! -e second-boot ]]; then
	check the_frame_starts_with_its_timer_and_keeps_its_place
	check the_button_moves_the_same_place
	check the_dashboard_fetches_with_its_token_and_outlasts_its_server
	check the_shop_sign_draws_the_page_that_is_due
	check the_clock_reaches_the_bus
	check an_existing_app_draws_through_its_drop_in
	prepare_the_shop_sign_for_a_reboot
else
	check the_shop_sign_is_right_after_a_reboot
fi
