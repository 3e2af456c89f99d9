epdd.panel(5)

# NAME

epdd.panel - the file that describes one e-paper panel

# SYNOPSIS

_/etc/epdd/panels/NAME.panel_++
_/usr/share/epdd/panels/NAME.panel_

# DESCRIPTION

A panel file gives a panel's size, inks and times, and the commands that drive
it. The panel has the name of its file. A file in _/etc/epdd/panels_ adds a
panel, or takes the place of the installed one of that name. *panel =* in
*epdd.conf*(5) and *epdctl --panel* also take a path.

```
format = 1
include = solomon.inc

description = A 4.2-inch module
controller = SSD1683
size = 400x300
full-time = 3s

[init]
01 2B 01 00    # 300 gates
3C 01; 18 80
```

Keys come first, then scripts under their headings. A comment runs from a # that
starts a word to the end of the line. Case, indentation, CRLF, a byte-order mark
and UTF-16 make no difference. A file may have 64 KiB.

A file is checked whole when it is read, and an error gives its file and line. A
damaged file breaks only its own panel. A config that names that panel is refused
whole, since its displays' wiring is checked together: a reload keeps the old
config, and a start fails. *epdctl panels* reports every damaged file, and
*systemctl reload epdd* takes up a change.

Later releases keep reading format 1, and keep the names of the installed files.

# KEYS

Times are written as in *epdd.conf*(5): 460ms, 1.5s. Lists are separated by
spaces. Only *format*, *controller*, *size* and *full-time* are required.
*busy-timeout*, *min-interval* and *spi-speed* set the defaults of those keys in
*epdd.conf*(5).

## The file

*format* = 1
	Must come first.

*include* = _FILE_
	Starts from the keys and scripts of another file, a shared _.inc_ or a
	whole _.panel_. It is looked for beside this one, then among the installed
	files, so an override can include the file that it replaces. Includes come
	before the other keys; a panel is made of at most 8 files. A later key or
	script replaces an earlier one whole. The keys under *Names* are not taken
	from a file of another name.

## Names

*aliases* = _NAME_...
	Up to 16 other names. The "epd" of a Waveshare name may be left out when
	it is typed.

*shared-names* = _NAME_...
	Names under which other glass is sold too. They are refused, with each
	candidate and its *tell*.

*tell* = _TEXT_
	A few words that set this glass apart from those.

*former-name* = _NAME_
	The panel that this name meant in an earlier release. What was drawn and saved
	under that one is kept.

*inky-ids* = _NUMBER_...
	Up to 4 display ids of an Inky board's EEPROM.

*confirmed* = yes|no
	Someone has seen this file work on glass, as with *epdctl verify*.

*note* = _TEXT_
	Anything else that an owner should know.

## Origin

*description* = _TEXT_, *inches* = _NUMBER_
	What it is sold as, and its diagonal. Lists are sorted by the latter.

*source* = _TEXT_
	Where its register values and tables came from, and under what terms.

*basis* = trace|datasheet|drivers|one-source|inference...
	What it was checked against: a recording of a proven driver, its
	datasheet, several drivers, one driver, or no driver at all.

## The glass

*controller* = _NAME_
	Such as SSD1680, UC8179 or Spectra6. An unknown one is refused with the
	list.

*size* = _WIDTH_x_HEIGHT_
	In pixels, the long side first.

*inks* = mono|red|yellow|four|spectra6|acep|grey16
	_mono_, the default, is black and white. _red_ and _yellow_ add that ink, and
	_four_ adds both. _spectra6_ has six inks, _acep_ seven, and _grey16_ sixteen
	greys.

*turn* = 0|90|180|270
	Degrees clockwise from the picture to the controller's rows. Where those
	run along the short side, Waveshare uses 270 and Pimoroni 90.

*row-size* = _BYTES_
	Where rows are padded beyond the next whole byte.

*zero-is-ink* = yes|no
	A 0 means colour in the second plane of three-ink glass.

*old-plane* = next|shown|zeros|ones
	What the second plane of black-and-white glass holds in a full or fast
	refresh: the new picture (the default), the old one, or a constant.

*grey-codes* = _WHITE_ _LIGHT_ _DARK_ _BLACK_
	Two bits for each level in a grey refresh, as in 00 10 01 11: that of the
	first plane (command 24 or 10), then that of the second (26 or 13).

*coldest*, *warmest* = _CELSIUS_
	The operating range: 0 to 50 by default, or to 40 for colour glass.

## Solomon controllers

*bottom-up* = yes|no
	The first gate drives the last row, so rows are written downwards.

*first-column* = _PIXELS_, *first-row* = _ROWS_
	Where in the controller's RAM the glass begins. The column is a multiple
	of 8.

*gates-reversed* = yes|no
	Command 01 reverses the gates, so rows are written in the other direction.

## UltraChip controllers

*partial-window* = yes|no
	A partial refresh is confined to the window that changed, and needs
	nothing else in RAM. Its script closes the window (92) after *drive*.

*one-is-black* = no|full|full fast
	The modes in which a 1 in a black-and-white plane is black. It must agree
	with the polarity that command 50 sets.

*scan-reversed* = yes|no
	The picture is upright when command 00 scans both sources and gates
	backwards. Only the simulator needs to know.

## Controllers with one plane of ink codes

*sources-reversed* = yes|no
	The glass is bonded so that command 00 must reverse the sources. Only the
	simulator needs to know.

## The IT8951

Its files have no scripts, and need *inks = grey16* and *board = it8951*.

*waveform-names* = _NAME_...
	The names that boards with this glass report for their waveforms. With the
	size, they tell the panels apart.

*mirrored* = yes|no
	The glass shows each row from right to left.

## Times

*full-time*, *fast-time*, *partial-time*, *grey-time* = _TIME_|none
	How long each waveform takes at room temperature, at most 2 minutes. The
	panel has just those that are given.

*busy-timeout* = _TIME_
	The default is four times the longest waveform, up to 80 s, and never under 1.5
	times that waveform.

*min-interval* = _TIME_
	The default is 180 s for glass with no partial refresh or with *rest-required*,
	and otherwise 0.

*rest-required* = yes|no
	Its own datasheet demands that rest before every refresh, so *burst*
	defaults to 1.

*cold-below* = _CELSIUS_
	See *[cold]*.

## The board

*board* = waveshare|waveshare-2cs|it8951|inky|inky-13.3|adafruit|none
	Whose pins and reset pulse it has. The default is waveshare.

*spi-speed* = _FREQUENCY_
	The default is 4MHz.

*command-gap* = _TIME_
	A pause before every command, at most 1 s.

*reset* = _LOW_ _HIGH_ _PULSES_
	As in 30ms 30ms 1, where it differs from the board's. It is ignored on a
	board whose reset also cuts the supply, where the pulse must be short.

*timed* = _RESET_ _COMMAND_ _REFRESH_
	As in 1s 200ms 32s: the fixed waits of *busy-mode = timed*, after a reset,
	for each *wait*, and for *drive*. Without the key that mode is refused.

# SCRIPTS

*[wake]*
	Follows every reset. The default suits the controller: a Solomon's is its
	soft reset.

*[init]*
	Follows *[wake]*. Every refresh starts from a reset, except a partial one
	on a panel that is still awake.

*[full-init]*, *[fast-init]*, *[partial-init]*, *[grey-init]*
	Take the place of *[init]* before that waveform.

*[cold]*
	Follows the init when the temperature is known to be under *cold-below*.

*[full]*, *[fast]*, *[partial]*, *[grey]*
	One refresh, with one *planes* and then one *drive*.

*[sleep]*
	Enters deep sleep. Required.

Each line holds a step, or several with ; between them. A script has at most 128.

[[ *Step*
:[ *Meaning*
|  22 F7
:  A command and up to 256 bytes of data, in hex
|  \+ 00 1E
:  More data for the last command
|  wait
:  Until BUSY is idle
|  pause 100
:  For this many milliseconds, at most 9999
|  planes
:  The picture, with its windows and address counters
|  drive 20
:  The command that starts the refresh. BUSY must assert, and is waited out
|  select 0
:  Sends what follows to controller 0, 1 or both, on a panel with two chip selects. Each script starts with both, and *planes* returns to both

# SAFETY

A file is refused if any script

- has a command that programs the controller's one-time memory or flash, or
  prepares that;
- uploads a waveform table that is too short;
- ends with the high voltage on;
- starts a refresh anywhere but at *drive*, starts none there, or starts it without the
  high voltage;
- puts the controller to sleep anywhere but in *[sleep]*, or does not do so there.

epdd cannot judge voltages and waveform tables. *A table belongs to one glass,
together with its voltages and frame rate.* On other glass its charge may not
balance, which marks the panel for good.

# ENVIRONMENT

*EPDD_PANELS*
	A folder to use in place of _/etc/epdd/panels_.

# SEE ALSO

*epdd.conf*(5), *epdctl*(1), *epdd*(8), and _adding-a-panel.md_ in
_/usr/share/doc/epdd_.
