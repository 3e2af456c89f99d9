epdd.conf(5)

# NAME

epdd.conf - the displays that epdd drives

# SYNOPSIS

_/etc/epdd/epdd.conf_

# DESCRIPTION

The file has one section for each display, up to 32. Only *panel* is required,
and *vcom* for an IT8951. *epdctl setup* writes the file, *epdd --check* checks
it, and *systemctl reload epdd* applies it.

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

Another *panel* drops what was drawn, so draw again after changing it.

# THE PANEL

*panel* = _NAME_ | _PATH_
	One of the names that *epdctl panels* lists, or a file as in *epdd.panel*(5).
	A path has a slash in it, and counts from the folder of this config. The
	service cannot read _/home_ or _/tmp_.

*greys* = 2 | 4
	With _4_, two greys join black and white, on panels that *epdctl panels* marks
	so. Every refresh is then a full one while a grey is on the glass. An IT8951
	has its sixteen greys without this key.

*modes* = _MODE_...
	The refreshes to use, of _full_, _fast_ and _partial_, with commas or spaces
	between them. Leave one out if it looks wrong on your glass; a stronger one
	takes its place. _full_ always stays. The default is all that the panel has.

*vcom* = _VOLTS_
	For an IT8951: the voltage that is printed on the panel's flat cable, such as
	_-1.52_. Each panel has its own, and a wrong one harms the glass, so there is
	no default unless the panel is simulated. From _-0.5_ to _-4.0_.

*rotate* = 0 | 90 | 180 | 270
	Turn the picture clockwise. At 0, the default, a panel is landscape.

*mirror* = no | yes
	Swap left and right.

*margin* = _PIXELS_...
	White edges to keep, as for a frame that hides them. One to four numbers as in
	CSS: top, right, bottom, left, as the viewer sees them. The display becomes
	smaller, and (0,0) lies inside the margin.

# WIRING

_/usr/share/doc/epdd/wiring.md_ has each board's pins and the rules for chip
selects.

*board* = waveshare | inky | adafruit | none
	Sets the reset pulse and the defaults of the lines below. The default is the
	board that the panel is sold on. *epdctl doctor* shows the pins in use.

*spi* = _PATH_
	The default is _/dev/spidev0.0_.

*spi-speed* = _FREQUENCY_
	From _100kHz_ to the controller's limit. The default depends on the panel.
	Lower it for long wires.

*interface* = 4-wire | 3-wire
	_3-wire_ is for a panel whose BS1 pin is high, and needs no *dc*.

*gpiochip* = auto | _PATH_ | _LABEL_
	By default the Raspberry Pi header's chip, found by its label.

*dc*, *reset*, *busy*, *power*, *cs*, *cs2* = _OFFSET_ | _NAME_ | none
	GPIO lines, by offset (the BCM number on a Pi) or by name. *power* and *cs*
	may be _none_. *cs2* is for a panel with two controllers. An IT8951 has no
	*dc*, and its HRDY is *busy*. Two displays cannot share a line or a chip
	select.

*busy-mode* = checked | timed
	With _timed_, fixed waits stand in for a BUSY line that is unreliable, as on
	some Inky Impressions. A missing or wrong panel then goes unnoticed.

*busy-timeout* = _DURATION_
	How long the panel may stay busy before that is a fault, up to 10 min. The
	default depends on the panel.

# CARE OF THE PANEL

*full-after* = _COUNT_
	After this many partial or fast refreshes in a row, the next is full,
	whoever asks. The default is 5, as the datasheets ask. 0 makes all full.

*settle* = _DURATION_ | never
	Once the next refresh has to be full, the daemon runs it by itself after this
	long without a drawing. The default is _90s_.

*min-interval* = _DURATION_
	The panel's rest: on average, this long from the end of one refresh to the
	start of the next. Jobs wait and merge meanwhile. *epdctl panels* _NAME_ gives
	the default, which is _180s_ or 0. Less may shorten the panel's life.

*burst* = _COUNT_
	This many refreshes may follow each other without a rest, up to 100. One is
	earned back each *min-interval*. The default is 5, but 1 if this file sets
	*min-interval* or the panel's datasheet demands the rest.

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

	Below 10 °C a fast or partial refresh becomes a full one, unless its waveform
	adapts to the temperature; no maker gives a threshold, so this one is ours.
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

*epdd*(8), *epdctl*(1), *epdd.panel*(5)
