epdctl(1)

; SPDX-License-Identifier: MIT

# NAME

epdctl - draw text and pictures on an e-paper panel

# SYNOPSIS

*epdctl* _command_ [_option_...] [_argument_...]

# DESCRIPTION

*epdctl* renders text, pictures and QR codes, and hands the pixels to *epdd*(8),
which drives the panel. A drawing command returns once the picture is on the
glass. If that takes over a second, a terminal shows why and for how long.
Ctrl-C ends the wait and not the job. A warning on standard error means that the
job was done but the glass may not show what you meant, as when a layer hides
the drawing or a character has no glyph.

Only root and the group *epd* may draw or take screenshots. Anyone may run
*status*, *panels*, *doctor* and previews.

Options may stand anywhere, as *--name* _value_ or *--name=*_value_, and are
never abbreviated. An argument such as *"-5 °C"* is not taken for an option.
Put *--* before text that comes from elsewhere; all that follows is arguments.

# COMMANDS

*text* [_text_...]
	Draws text, by default as large as fits without breaking a word. Several
	arguments are joined with spaces. With none, or with *-*, it reads standard
	input. Text that cannot fit is refused. Empty text leaves only the background,
	with a warning if it came from standard input.

*image* [_file_]
	Draws a PNG, JPEG, HEIC, AVIF, WebP, TIFF, BMP, GIF, PBM, PGM, PPM, SVG or
	PDF, known by its content. Without _file_, or with *-*, it reads standard
	input. A picture that has the display's size and only its inks is drawn
	pixel for pixel. An SVG _file_ may link to pictures in its own folder.

*next* _dir_
	Draws the folder's next picture, as *image* would. It goes by name, with _2.jpg_
	before _10.jpg_, and starts again at the end. Files may come and go. It warns of
	what it skips: folders, and files that are hidden, half-copied or no picture.
	Each folder has a saved place for each display, and one for previews; see
	*FILES*. Calls that come together each take one step.

*qr* [_text_...]
	Draws a QR code. It takes its text as *text* does.

*remove* _layer_
	Removes a layer and uncovers what lies beneath. A layer that is already
	gone is no error.

*clear*
	Drops every layer and leaves clean white, as a panel in storage needs.

*refresh*
	Draws the same picture again, by default with a full refresh, which removes
	ghosting.

*sleep*
	Puts the panel into deep sleep now instead of after *sleep-after*. The
	picture stays, and the next job wakes the panel.

*wait* _job_
	Waits for a job that was sent with *--no-wait*, and ends as that command
	would have. Give the same *--display*.

*status*
	Shows the state, counters, layers and delayed layers of every display, or of
	the one that *--display* names. It exits with 5 if one of them has a fault.

*screenshot* [_file_]
	Saves what the glass shows as a PNG; *-* is standard output.
	Without _file_, the picture appears in the terminal.

*watch*
	Shows the glass live in the terminal until Ctrl-C, through restarts of the
	daemon. Into a pipe, it prints each new picture after the last.

*test-card*
	Draws a card with every ink. The arrow should point up, the black corner be
	top left, and the outer line show on all four sides. If not, set *rotate*,
	*mirror* or *margin* in *epdd.conf*(5). The ticks are 10 pixels apart.

*panels* [_word_...]
	Lists the supported panels from the smallest up, and marks those that have
	four greys or were confirmed on glass. Into a pipe it prints one line for
	each. With words it describes the panels that match them all: type what is on
	the box, such as *"7.5inch e-Paper HAT (B) V2"*, *2.13 red* or *800x480*.

*setup* [_panel_]
	Writes the config, then enables and restarts _epdd.service_ where systemd
	runs. _panel_ is a name or a panel file's path. Without it, *setup* reads an
	Inky's EEPROM, then looks for an IT8951 on Waveshare's pins (not with
	*--eeprom* or *--simulate*). On a terminal it helps you search the list if it
	finds neither, and asks which glass you have where several share a name.

*doctor*
	Checks the daemon, the config, the bus policy, accounts and groups, fonts,
	and for each display the SPI device, the GPIO chip, who holds each line and
	whether the panel answers. Each failure comes with its fix, and makes the
	exit status 1. With a daemon it reports that daemon's view of the panel.
	Without one it resets the panel and watches BUSY, which leaves the picture
	as it is. The checks of devices need root, or the groups *spi* and *gpio*.

*verify*
	Draws a card in each mode that the panel has (full, fast, partial up to the
	forced full one, after deep sleep, greys) and asks about it and each ink.
	Answers are *y* or *n*, on standard input. After a no it offers to write the
	remedy to the config: *rotate*, *mirror*, *modes*, *greys*, *full-after*, a
	lower *spi-speed* or another revision as *panel*. Replaced lines stay as
	comments. Writing needs root. The exit status is 0 only if every mode was
	drawn as asked and every answer was yes.

	The panel rests between cards as usual. The cards are a layer, which is removed
	at the end or expires 15 minutes after the rest. The closing report has the
	version, computer, kernel, panel, answers and BUSY times, and no name or path
	of yours.

*help* [_command_]
	Lists the commands, or the options that one takes.

# OPTIONS

## Appearance of text

*--font* _font_
	A family and style, such as *"Serif Bold"*. Characters that it lacks come
	from other installed fonts. A number at the end stands for *--size*.

*--size* _pixels_
	The font's size, from 4 to 2000. The default, *auto*, is the largest that
	fits.

*--markup* [*yes*|*no*]
	Read the text as Pango markup, such as *<b>bold</b>*. Otherwise *<* and *&*
	are ordinary characters.

*--wrap* [*yes*|*no*], *--no-wrap*
	With *no*, lines stay whole, as a table's must, and the automatic size is the
	largest at which the widest fits.

*--smooth* [*yes*|*no*], *--no-smooth*
	With *no*, letters get no grey edges on a panel that has greys. They can then
	take a partial refresh, so a clock does not flash.

*--color* _color_
	Also for *qr*. One of the panel's inks (*black*, *white*, *red*, *yellow*,
	*green*, *blue*, *orange*, *grey1* to *grey14*) or *#RRGGBB*. Four-grey
	glass has *grey5* and *grey10*. The default is black.

*--encoding* _name_
	Also for *qr*. The code page of text that is not Unicode, such as *cp1252*;
	*iconv -l* lists the names. UTF-8, UTF-16, a byte-order mark, CRLF and a last
	newline need no option, and give the same pixels in any locale.

## Appearance of pictures

*--fit* *contain*|*cover*|*stretch*|*none*
	Show the whole picture (the default), fill the area and crop the rest, fill
	it by distorting, or keep the picture's own size.

*--rotate* *0*|*90*|*180*|*270*
	Turn the picture clockwise.

*--dither* *auto*|*none*|*floyd-steinberg*|*atkinson*|*ordered*
	How to mix tones from inks. *auto* dithers areas, and draws lettering and
	lines solid.

*--brightness* _factor_, *--contrast* _factor_, *--saturation* _factor_
	Adjust the picture first, by a factor such as *120%* or *1.2*, up to 400%.

*--page* _number_
	The page of a PDF, by default 1.

*--set* _name_=_text_
	Fill *{{*_name_*}}* in an SVG. The value stays text, whatever characters it
	holds. Repeat the option for each name.

## Order of a folder's pictures

*--previous*
	Go back one picture.

*--shuffle*
	Go in random order, with each picture once a round. A file that is added may
	have to wait for the next round.

## Appearance of text, pictures and QR codes

*--background* _color_
	As *--color*, or *transparent* to let what lies beneath show. The default
	is white.

*--align* *left*|*center*|*right*, *--valign* *top*|*center*|*bottom*
	Where to put content that does not fill the area. The default is the centre.

*--padding* _pixels_
	Space kept free at each edge.

## Placing

*--region* _W_*x*_H_*+*_X_*+*_Y_
	Draw in this rectangle and leave the rest alone. (0,0) is top left as the
	viewer sees it. Any pixel position works; _W_*x*_H_ alone starts at (0,0).
	Each number may be a percentage of the display, as in *50%x25%+0+0*. With
	*-* for *+*, an offset counts from the right or the bottom: *120x40-0-0*.

*--layer* _name_
	Replace this layer instead of painting into the base picture. Programs that
	use different layers can share a panel. The name *base* means the base.

*--z* _number_
	A layer with a higher number lies on top. Among equals, the newer does.

*--expire* _duration_
	With *--layer*, remove the layer after this long, such as *90s* or *10min*. Each
	drawing in the layer sets this afresh; without it, or with 0, the layer stays.
	A job fails if its layer expires before it reaches the glass.

*--delay* _duration_
	With *--layer*, save the layer now and show it after this long, unless it is drawn
	again or removed first. A layer of that name that is on the glass comes off.
	The command returns once the layer is saved. *--expire* counts from when it
	appears. The job fails if the layer would expire before the panel's rest ends.

## Refreshing and waiting

*--mode* *auto*|*full*|*fast*|*partial*
	*auto* takes partial for a small change, fast for a large one, and does
	nothing for none. A mode that the panel lacks, or cannot safely use now,
	becomes a stronger one, and *epdctl* says why on standard error.

*--merge* [*yes*|*no*], *--no-merge*
	Jobs that wait together share one refresh, unless this is *no*.

*--no-wait*
	Print the job's id and return as soon as the daemon has accepted it.

*--timeout* _duration_
	Stop waiting after this long, with exit status 7. The job goes on. The
	default is one hour.

*-v*, *--verbose*
	Print the outcome, the refresh that was used, and why.

*--json*
	Print the result as one line of JSON; see *JSON*. Also for *status* and
	*panels*.

## Previews

*--panel* _panel_
	Render for this panel, in landscape, with no daemon. A _panel_ with a slash
	in it is the path of a panel file; see *epdd.panel*(5). Without *--output*
	the picture appears in the terminal.

*--greys* _number_
	With *--panel*, render as with this *greys* in *epdd.conf*(5). With *setup*,
	write that key.

*--looks*
	Show each ink about as it looks on the glass, for *screenshot* and *watch*
	too. Otherwise inks have pure colours, so that the PNG can be drawn again
	pixel for pixel.

*-o*, *--output* _file_
	Draw nothing, and write the frame that the daemon would get as a PNG; *-* is
	standard output. With *--region* the frame has the region's size. Without
	*--panel*, size and inks come from the daemon. A name such as _a.jpg_ is
	refused, by *screenshot* too.

*--style* *blocks*|*dots*|*ascii*
	How a picture appears in the terminal, for *screenshot* and *watch* too. It
	is always scaled to fit. *blocks* has the truest colours, and is the default
	on a terminal. *dots* (braille) shows small text best, and is the default
	where there is no colour. *ascii* is the default in a locale without UTF-8.

## Set-up

*--config* _file_
	For *setup*, *verify* and *doctor*, in place of _/etc/epdd/epdd.conf_.

*--board* *waveshare*|*inky*|*adafruit*
	The wiring. The default is the board that the panel is sold on. For other
	wiring, edit the config afterwards.

*--rotate* *0*|*90*|*180*|*270*
	With *setup*, the config's *rotate*. The default is 0, or 180 for Adafruit's
	2.13-inch bonnets.

*--vcom* _volts_
	For an IT8951, the voltage that is printed on the panel's flat cable. Without
	it, *setup* asks on a terminal and otherwise fails.

*--simulate*
	Set up a simulated panel, which needs no hardware.

*--eeprom* _file_
	The I2C bus of an Inky's EEPROM, by default _/dev/i2c-1_, or a file with
	the EEPROM's bytes.

*--force*
	Replace a different config, and keep it as _file_*.old*. Without this an
	existing config is never changed.

*--start*, *--no-start*
	Start the service, or do not. By default it is started unless *--config*
	names a file that it does not read.

## General

*-d*, *--display* _name_
	The display, by default the first in the config. With *setup*, the name to
	give it, by default *main*.

*--user*
	Use the session bus, for *epdd --user*.

*-h*, *--help*
	Show the options that the command takes.

*--version*
	Show the version.

# JSON

Later versions may add keys. Times are seconds since 1970, or null for none.

A job gives an object with *job*, *outcome* (*shown*, *unchanged*, or with
*--delay* *scheduled*), *mode*, *reason*, *milliseconds* and *warning*. With
*--no-wait* it has only *job*, and *warning* if there already is one. *next* adds
*file*. A job that fails gives a message on standard error instead.

*status* gives a list of displays, by name. Each has *name*, *panel*,
*simulated*, *width*, *height*, *inks*, *modes*, *state*, *fault*, *warning*,
*queue_length*, *since_full*, *last_refresh*, *next_refresh*, *full_refreshes*,
*fast_refreshes*, *partial_refreshes*, *failed_refreshes*, *layers*,
*pending_layers*, *burst* and *min_interval* (seconds), which mean what the
properties in *org.epdd.Epd1*(5) do. Each layer, lowest first, has *name*, *z*,
*x*, *y*, *width*, *height* and *expires*; a pending one also has *appears*.

*panels* gives a list of panels. Each has *name*, *description*, *controller*,
*width*, *height*, *inks*, *modes*, *min_interval* (seconds), *aliases*,
*greys* (the levels that it can show, or 0) and *confirmed* (on glass).

# EXIT STATUS

*0*
	Done. The picture is on the glass, already was, or is saved for *--delay*.
	Jobs that merge share this result, even if a later one paints over the picture.

*1*
	Another failure, such as an output file that cannot be written.

*2*
	Bad input: the command line, the text or the picture. Nothing has changed.

*3*
	No daemon: it is not running, does not answer, or went away.

*4*
	No permission.

*5*
	The panel has a fault, or the layer expired before it was shown.

*6*
	The queue is full. Try again later.

*7*
	*--timeout* ran out. The job goes on.

# ENVIRONMENT

*DBUS_SYSTEM_BUS_ADDRESS*, *DBUS_SESSION_BUS_ADDRESS*
	Where the buses are.

*NO_COLOR*, *TERM*, *COLORTERM*
	Colour is off if *NO_COLOR* is set or *TERM* is *dumb*. It has 24 bits if
	*COLORTERM* is *truecolor*, else 256 colours.

*COLUMNS*, *LINES*
	The size that a picture must fit when output is not a terminal.

# FILES

*next* keeps its places in the folder _next_ under the first of these that is
set: *$STATE_DIRECTORY* (a unit's *StateDirectory=*), *$XDG_STATE_HOME*_/epdd_,
and _~/.local/state/epdd_. Remove it to start from the first picture.

# LIMITS

A folder may have 200,000 files, and *next* waits at most 5 minutes for another
*next*. The limits on text and pictures are in _/usr/share/doc/epdd/rendering.md_.

# EXAMPLES

A clock in a corner, which vanishes if it stops being renewed:

```
date +%R | epdctl text --region 120x40-0-0 --layer clock --expire 2min
```

An alert that gives way to what was there before:

```
epdctl text "Fire drill" --layer alert --z 10 --expire 10min
```

A template, tried without a panel and then drawn:

```
epdctl image menu.svg --set price="4.50 €" --panel epd7in3e --output menu.png
epdctl image menu.svg --set price="4.50 €"
```

# SEE ALSO

*epdd*(8), *epdd.conf*(5), *org.epdd.Epd1*(5), *epdd-fetch*(1), *epdd-run*(1),
*epdd-mqtt*(8)
