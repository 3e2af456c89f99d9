org.epdd.Epd1(5)

# NAME

org.epdd.Epd1 - the D-Bus interface of epdd

# SYNOPSIS

```
busctl call org.epdd.Epd1 /org/epdd/Epd1/display/auto \\
    org.epdd.Epd1.Display ShowText 'sa{sv}' Hello 0
```

# OBJECTS

_/org/epdd/Epd1_ is an ObjectManager. Each display is
_/org/epdd/Epd1/display/NAME_, with the name escaped as by
*sd_bus_path_encode*(3), and has the interface *org.epdd.Epd1.Display*.
_/org/epdd/Epd1/display/auto_ answers for the first display and repeats its
property changes.

Anyone may read properties. Only root and the group _epd_ may call methods.

# THE SCENE

A display has a base and, above it, named layers ordered by *z* and then by age.
Drawing without *layer* paints into the base and leaves everything outside
*region* alone. Drawing with *layer* replaces that layer, which keeps its age, and
its *z* unless one is given. Removing a layer, or its *expire* running out,
uncovers what lies beneath. So a producer that keeps renewing a layer over a base
that reads "no data" has a sign that admits when it is stale.

Coordinates are the viewer's: (0,0) is top left after *rotate* and *margin*, and
any pixel position works.

# METHODS

A method that returns a _job_ replies once the job is accepted, within 20 s. One
sender's jobs are applied in the order sent. Bad input is an error and changes
nothing. Job numbers belong to one display.

*ShowText*(s _text_, a{sv} _options_) → t _job_
	Draws text, by default as large as fits.

*ShowImage*(ay _file_, a{sv} _options_) → t _job_
	Draws a PNG, JPEG, BMP, GIF or SVG. _file_ is its bytes, never a path.

*ShowQr*(s _text_, a{sv} _options_) → t _job_
	Draws a QR code.

*ShowPixels*(u _width_, u _height_, ay _inks_, a{sv} _options_) → t _job_
	Draws a byte a pixel, rows top first: an index into *Palette*, or 255 for
	transparent. The size must be that of *region*, or else of the display.

*Remove*(s _layer_, a{sv} _options_) → t _job_
	Removes a layer. It is no error if it has already gone.

*Clear*(a{sv} _options_) → t _job_
	Drops every layer and leaves white, by default with a full refresh.

*Refresh*(a{sv} _options_) → t _job_
	Draws the scene again, by default with a full refresh. It is white until
	something is drawn.

*Sleep*() → t _job_
	Puts the panel into deep sleep after the jobs before it.

*Wait*(t _job_) → a{sv} _result_
	Replies when the job has ended, at once if it recently did. A failed job is an
	error. A rest or a colour refresh outlasts the 25 s that clients allow by
	default, so raise the timeout.

*Snapshot*() → (u _width_, u _height_, ay _inks_)
	What the glass shows; white until something is drawn.

# SIGNALS

*JobFinished*(t _job_, a{sv} _result_)
	Sent once for every job, from the display's own path and not from _auto_.

[[ *Result*
:[ *Meaning*
|  outcome (s)
:  shown, unchanged or failed
|  mode (s)
:  the refresh that was used: full, fast, partial or none
|  reason (s)
:  why that mode, for a person
|  milliseconds (t)
:  from acceptance to the end
|  error (s)
:  the cause and what to do; empty unless it failed

Jobs that share a refresh share its outcome. The picture of a failed job stays in
the scene, and appears when the panel works again.

# PROPERTIES

All are read-only and signal their changes. Times are microseconds since 1970, or
0 for none.

*Name* (s), *Panel* (s), *Simulated* (b)
	From the config.

*Width* (u), *Height* (u)
	In pixels, after *rotate* and *margin*.

*Palette* (as)
	The inks by index: black, white, then colours.

*Modes* (as)
	Those of full, fast and partial that the panel has.

*State* (s)
	idle, asleep, refreshing, resting (work waits for *min-interval*) or fault.

*Fault* (s), *Warning* (s)
	What stops drawing, and what is wrong without stopping it; usually empty.

*Layers* (a(siuuuut))
	Lowest first: name, z, x, y, width, height and time of expiry.

*QueueLength* (u)
	Jobs accepted and not yet ended.

*SinceFull* (u)
	Partial and fast refreshes since the last full one.

*LastRefresh* (t), *NextRefresh* (t)
	When the last refresh ended, and when a rest ends or a fault is next retried.

*FullRefreshes*, *FastRefreshes*, *PartialRefreshes*, *FailedRefreshes* (t)
	Counted over the life of the state file.

# OPTIONS

The keys are the flags of *epdctl*(1), which describes each.

[[ *For*
:[ *Keys*
|  every job
:  mode, merge
|  drawing
:  region, layer, z, expire
|  text, pictures, QR codes
:  background, align, valign, padding
|  text, QR codes
:  color
|  text
:  font, size, markup, wrap
|  pictures
:  fit, rotate, dither, set

A value may be the string that a person would type, or a boolean or number of any
type. A number for *expire* is seconds. *region* may be (uuuu) or (iiii): x, y,
width, height. *set* may be an array of NAME=TEXT strings, or a{ss}.

# ERRORS

Each name starts with _org.epdd.Epd1.Error._, and each message says what to do.

*InvalidArgument*
	Bad input.

*TooLarge*, *QueueFull*
	Past a limit below. After *QueueFull*, try again later.

*RenderFailed*
	The child that renders crashed, hung or ran out of memory.

*UnknownJob*, *JobFailed*
	From *Wait*.

*Stopping*
	The display is shutting down. From *Wait* it means that the job's turn never
	came; its picture appears at the next start.

# LIMITS

[[ *What*
:[ *Limit*
|  text; values of set
:  64 KiB; 32 KiB
|  a picture file
:  30 MiB (the bus drops a sender at 32 MiB)
|  a layer's name
:  64 letters, digits, hyphens, dots and underscores
|  layers of a display
:  256, and 32 MiB of pixels
|  waiting jobs, and waiting calls of Wait
:  4,096 each for a display
|  waiting jobs that do not merge
:  255, or 64 MiB of pixels
|  results kept for Wait
:  the last 8,192 jobs since the daemon started
|  render children
:  4 at once, one for each sender, 15 s each
|  calls waiting to be rendered
:  512, and 128 MiB; half for one sender

# SEE ALSO

*epdd*(8), *epdctl*(1), _/usr/share/dbus-1/interfaces/org.epdd.Epd1.xml_
