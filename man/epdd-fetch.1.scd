epdd-fetch(1)

; SPDX-License-Identifier: MIT

# NAME

epdd-fetch - draw a picture from a web address or a TRMNL server

# SYNOPSIS

*epdd-fetch* [_option_...] _url_

# DESCRIPTION

*epdd-fetch* downloads a picture with *curl*(1) and draws it with *epdctl image*.
After any failure it exits with an error, and the last good picture stays. A
picture that has not changed costs no refresh. It does not render web pages.

_epdd-dashboard@DISPLAY.timer_ runs it as a service; see
_/usr/share/doc/epdd/signs.md_.

# OPTIONS

Options that are not listed here go to *epdctl image*, such as *--fit*,
*--display* or *--layer*; see *epdctl*(1). *--no-wait* is refused.

*--stale-after* _duration_
	Put a small "!" in the bottom right corner once no fetch has succeeded for
	this long. The daemon keeps the time, so the mark comes even if *epdd-fetch*
	never runs again. The next success removes it, which may take a second
	refresh. The mark is the layer *stale*, or with *--layer* _name_, _name_*-stale*.

*--token-file* _file_
	Send the file's one line as a bearer token. A line with a space in it, such
	as *Basic dXNlcjpwYXNz*, is the whole *Authorization* value. The token goes
	only to the scheme, host and port of _url_. The default is a unit's
	credential called *token*. A password in _url_ is refused, as other users
	could read it.

*--max-time* _seconds_
	The limit for each download, redirects included. The default is 60.

*--trmnl*
	Act as a device of the TRMNL server whose base address is _url_; see *TRMNL*.

*--once*
	With *--trmnl*, stop after one poll.

*--id* _mac_
	With *--trmnl*, the device's ID. The default is the MAC address of the first
	network interface. Each display needs its own.

# TRMNL

This mode needs *jq*(1). It polls as often as the server's *refresh_rate* says,
at least once a day, until it is stopped or something fails. Most servers go to
the next screen with each poll. *--stale-after* counts from when the next poll
is due, so a quiet night brings no mark.

With *--token-file*, the file holds the device's API key. Without it the server
is asked for a key, which is kept in a folder _trmnl_; *FILES* in *epdctl*(1)
says where. While the device is unclaimed or has no screen, it polls each
minute.

The display's size is sent, but servers draw for the model that is set there.
Firmware updates, logs and the button's special functions are left out. This
mode has been tested against a stand-in for a server only.

# EXIT STATUS

0 if the picture is on the glass, 1 if the download failed, and 2 for a bad
command line or something that is no picture. Others are those of *epdctl*(1).

# LIMITS

A download may have 30 MiB and five redirects. Only http and https are followed,
and certificates are checked. _~/.curlrc_ is not read; curl's variables, such as
*https_proxy* and *CURL_CA_BUNDLE*, apply.

# EXAMPLES

```
epdd-fetch https://example.org/board.png --fit cover --stale-after 30min
epdd-fetch --trmnl https://trmnl.example.org --token-file ~/trmnl.key
```

# SEE ALSO

*epdctl*(1), *curl*(1), *systemd.timer*(5)
