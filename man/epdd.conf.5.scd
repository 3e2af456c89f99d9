epdd.conf(5)

# NAME

epdd.conf - the displays that epdd drives

# SYNOPSIS

_/etc/epdd/epdd.conf_

# DESCRIPTION

One section for each display, up to 32. Only *panel* is required.
*epdctl setup* writes this file, and *epdd --check* checks it.

```
[display main]
panel = GDEY0579T93
rotate = 180    # the cable is at the top
```

A name has up to 40 letters, digits, hyphens, dots and underscores, and its case
counts. The first display also answers to _auto_.

Keys, words and panel names ignore case. A comment runs from a # or ; that starts
a word to the end of the line; put a value that holds one in double quotes.
Indentation, CRLF, a byte-order mark and UTF-16 make no difference. A line may
have 196 bytes without its comment, and the file 256 KiB. An unknown key, a
repeated one or a bad value is refused with its line.

Durations read like systemd's: _0_, _500ms_, _90s_, _3min_, _1h 30min_, _2d_. A
bare number is seconds.

*systemctl reload epdd* applies a change. Another *panel*, or another size from
*rotate* or *margin*, drops the scene, so draw again after it.

# THE PANEL

*panel* = _NAME_
	One of the names that *epdctl panels* lists.

*rotate* = 0 | 90 | 180 | 270
	Turn the picture clockwise. At 0, the default, a panel is landscape.

*mirror* = no | yes
	Swap left and right.

*margin* = _PIXELS_...
	White edges to keep, as for a frame that hides them. One to four numbers as in
	CSS: top, right, bottom, left, as the viewer sees them. The display becomes
	smaller, and (0,0) lies inside the margin.

# WIRING

*board* = waveshare | inky | adafruit | none
	Sets the defaults of the lines below. The default is _waveshare_.

[[ *board*
:] *dc*
:] *reset*
:] *busy*
:] *power*
:] *cs*
|  waveshare
:  25
:  17
:  24
:  18
:  none
|  inky
:  22
:  27
:  17
:  none
:  8
|  adafruit
:  22
:  27
:  17
:  none
:  none

*spi* = _PATH_
	The default is _/dev/spidev0.0_.

*spi-speed* = _FREQUENCY_
	From _100kHz_ to the controller's limit. The default depends on the panel.
	Lower it for long wires.

*interface* = 4-wire | 3-wire
	With _3-wire_ (the panel's BS1 pin high) there is no D/C line; that signal
	travels as a ninth bit.

*gpiochip* = auto | _PATH_ | _LABEL_
	By default the Raspberry Pi header's chip, found by its label.

*dc*, *reset*, *busy*, *power*, *cs* = _OFFSET_ | _NAME_ | none
	GPIO lines, by offset (the BCM number on a Pi) or by name. *power* and *cs*
	may be _none_. *epdd* drives *cs* itself, unless it is the kernel's chip
	select for *spi*. Two displays cannot share a line.

*busy-timeout* = _DURATION_
	How long the panel may stay busy before that is a fault, up to 10 min. The
	default depends on the panel.

# CARE OF THE PANEL

*full-after* = _COUNT_
	After this many partial or fast refreshes in a row, the next is full,
	whoever asks. The default is 5, as the datasheets ask. 0 makes all full.

*settle* = _DURATION_ | never
	If that full refresh is due and nobody draws for this long, the daemon runs
	it. The default is _90s_.

*min-interval* = _DURATION_
	The least time from the end of one refresh to the start of the next. Jobs
	wait and merge meanwhile. The default is _180s_ on panels whose maker asks for
	rest, and otherwise 0. Less than the maker's figure may shorten the panel's
	life.

*refresh-every* = _DURATION_ | never
	A full refresh at least this often once something has been drawn, against
	burn-in. The default is _24h_. 0 means never.

*sleep-after* = _DURATION_ | never
	Deep sleep after this long without work. The default is _2s_. The high
	voltage goes off after every refresh in any case; staying awake only makes
	the next refresh start sooner.

*temperature* = off | panel | _PATH_
	Where to read the temperature before each refresh: nowhere (the default), the
	panel's own sensor where the wiring can read it, or a hwmon file such as
	_/sys/class/hwmon/hwmon1/temp1_input_.

	Below 10 °C a fast refresh becomes a full one, because fast waveforms have no
	temperature compensation; no maker gives a threshold, so this one is ours.
	Outside the panel's operating range jobs fail, and the picture appears once
	the temperature is back. If it cannot be read, the *Warning* property says so
	and drawing goes on without these rules.

*on-stop* = keep | clear
	With _clear_, the glass is left white when the daemon stops, as storage wants,
	and the picture returns at the next start. This one refresh does not wait for
	*min-interval*.

# SIMULATION

*simulate* = no | yes | real-time
	Drive a simulated panel instead of the wiring. With _yes_ a refresh takes no
	time; with _real-time_ as long as on glass.

*glass* = _FILE_
	A PNG that the simulator rewrites at each refresh. The installed service can
	write only under _/var/lib/epdd_.

# SEE ALSO

*epdd*(8), *epdctl*(1)
