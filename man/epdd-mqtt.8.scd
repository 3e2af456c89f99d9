epdd-mqtt(8)

# NAME

epdd-mqtt - show what is published to an MQTT broker on e-paper displays

# SYNOPSIS

*epdd-mqtt* *--broker* _URL_ [*--id* _BOX_] [*--group* _NAME_]... [_OPTION_]...

*epdd-mqtt* [*--config* _FILE_] [_OPTION_]...

# DESCRIPTION

*epdd-mqtt* takes text, pictures and commands from a broker, hands them to
*epdd*(8) over D-Bus, and publishes each result and each display's status. It
rides out restarts of both. The broker must speak MQTT 5, with subscription
identifiers.

The service is off until you write _/etc/epdd/mqtt.conf_ and run
*systemctl enable --now epdd-mqtt*. Then:

	mosquitto_pub -h broker -r -q 1 -t epdd/shop/main/image -f menu.png

Without *-q 1* and *-r*, a box that is off or new misses the message.
_/usr/share/doc/epdd/mqtt.md_ covers that, security and Home Assistant.

# SETTINGS

Each is a flag, and without the dashes a key in the *[mqtt]* section of the
config file. A flag overrides its key, but groups add up.

*--broker* _URL_
	*mqtt://*_HOST_[:_PORT_] (1883), or *mqtts://*_HOST_[:_PORT_] (8883) for
	TLS, which always verifies the broker's certificate and name.

*--id* _BOX_
	This box's name in topics, by default the host name. No two boxes may share
	one. Names have up to 64 letters, digits, dots, hyphens and underscores. The
	MQTT client identifier is *epdd-*_BOX_.

*--group* _NAME_
	Also take this group's messages. Repeat it or list names with commas, up to
	32.

*--username* _NAME_
	By default the id if there is a password, and otherwise none.

*--password-file* _FILE_
	The password is its first line. By default the systemd credential
	*epdd-mqtt.password*, if there is one.

*--ca-file* _FILE_
	Trust the authorities in this PEM file instead of the system's.

*--cert-file* _FILE_, *--key-file* _FILE_
	A client certificate and its unencrypted key, as PEM. The key is by default
	the systemd credential *epdd-mqtt.key*.

*--discovery* *yes*|*no*
	Whether to announce the displays to Home Assistant. By default yes.

*--discovery-prefix* _NAME_
	By default *homeassistant*.

*--state-dir* _DIR_
	State is kept in _DIR/BOX_. By default *$STATE_DIRECTORY*, which the service
	sets, or else _epdd-mqtt_ in *$XDG_STATE_HOME* or _~/.local/state_.

# OPTIONS

*--config* _FILE_
	By default _/etc/epdd/mqtt.conf_, unless *--broker* is given.

*--user*
	Find *epdd* on the session bus.

*--check*
	Print the settings and exit.

*--help*, *--version*

# TOPICS

Content goes to *epdd/*_BOX_*/*_DISPLAY_*/*_KIND_, or for every box in a group
to *epdd/group/*_NAME_*/*_DISPLAY_*/*_KIND_. The display *auto*, or none, means
each box's first. The kinds are:

*text*, *qr*
	The text, in UTF-8, UTF-16 or UTF-32. Line breaks at its end are dropped.

*image*
	The bytes of a picture file in any format that *epdctl*(1) lists. Files that an
	SVG links to are not drawn.

*command*
	A JSON object; see *COMMANDS*.

An empty payload draws nothing, so *mosquitto_pub -r -n* deletes a retained
message and leaves the glass as it is.

The bridge publishes:

*epdd/*_BOX_*/status*
	*online*, *no-daemon* while *epdd* is away, or the last will *offline*.
	Retained.

*epdd/*_BOX_*/*_DISPLAY_*/result*
	For each message, a JSON object with its *topic* and *id*, and *job*,
	*outcome*, *mode*, *reason*, *milliseconds*, *error* and *warning* as in
	*org.epdd.Epd1*(5). Besides *shown*, *unchanged*, *scheduled* and *failed*,
	the outcome may be *superseded* (a later message covered it while it waited)
	or *expired* (its time ran out before it reached *epdd*, and its layer is
	removed). *job* is 0 for a message that *epdd* never accepted.

*epdd/*_BOX_*/*_DISPLAY_*/status*
	A JSON object, retained. *state*, *fault*, *warning*, *panel*, *width*,
	*height*, *palette*, *queue_length*, and the names in *layers* and
	*pending_layers* are the display's properties. The state is *stopped* while
	the display or *epdd* is away. *problem* is true then, and with a fault or a
	warning. *picture* is a digest of what the glass shows. *last_refresh* and
	*last_message* are seconds since 1970, or null.

*epdd/*_BOX_*/*_DISPLAY_*/glass*
	What the glass shows, as a PNG whose palette is the inks, greys included.
	Retained.

A display that leaves *epdd*'s config while the bridge runs has its retained
topics deleted within 3 minutes.

# COMMANDS

	{"method": "text", "text": "Fire drill", "layer": "alert", "expire": "10min"}

The key *method* is one of these, or its name on the bus, such as *ShowText*:

*text*, *qr*
	Need *text*.

*image*
	Needs *data*, the file in base64, or *svg*, an SVG's source.

*pixels*
	Needs *width*, *height* and *data*, a byte a pixel in base64.

*remove*
	Needs *layer*.

*clear*, *refresh*, *sleep*
	Need nothing.

*snapshot*
	Publishes the *glass* topic again.

Any command may have an *id*, a number or a string of up to 256 bytes that comes
back in the result, and a *time*, when it was sent in seconds since 1970. Any
message may carry its time as the MQTT user property *time*.

All other keys are the options in *org.epdd.Epd1*(5), as strings, numbers or
booleans. *set* is an object, such as *{"price": "4.50"}*. No key names a file.

	{"method": "image", "data": "...", "page": 2, "contrast": "120%",
	"region": "50%x100%-0+0", "layer": "menu", "delay": "00:10:00"}

*expire* and *delay* also take _HH:MM:SS_ and _HH:MM_. *delay* counts from when
the message was published, and *expire* from the end of the delay.

# LIMITS

- A payload may have 30 MiB, and a command 100,000 commas and opening brackets.
  More gets a failed result. A packet over 64 MiB, or over the broker's own
  limit, gets no result.
- Up to 2048 messages or 64 MiB wait for *epdd*. Past that the oldest go, covered
  ones first. Each display may also have 1024 jobs that *epdd* has not ended.
- The bridge remembers 512 retained topics, and on connecting takes 256 new
  retained messages or 60 MiB.
- It reconnects within 0.25 s at first, and 30 s at most.

# FILES

_/etc/epdd/mqtt.conf_
	An example, and an ACL for mosquitto, are in _/usr/share/doc/epdd/examples_.

_/etc/credstore/epdd-mqtt.password_, _/etc/credstore/epdd-mqtt.key_
	The service's credentials. Only root need be able to read them.

_/var/lib/epdd-mqtt/BOX/_
	Which messages were seen, and those that *epdd* has yet to take. A damaged
	file is renamed to _NAME.damaged_.

# EXIT STATUS

0 after SIGTERM or SIGINT, 78 for bad settings, and 1 for any other failure. A
broker that is away or refuses the login is logged and tried again.

# SEE ALSO

*epdd*(8), *epdctl*(1), *org.epdd.Epd1*(5), *mosquitto_pub*(1)
