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

This page says what the members do. For their types, run *busctl introspect* on a
display, or see _/usr/share/dbus-1/interfaces/org.epdd.Epd1.xml_.

# THE SCENE

A display has a base and, above it, named layers ordered by *z* and then by age.
Drawing without *layer* paints into the base and leaves everything outside
*region* alone. Drawing with *layer* replaces that layer, which keeps its age, and
its *z* unless one is given. Removing a layer, or its *expire* running out,
uncovers what lies beneath.

A layer drawn with *delay* is pending. It is saved at once and appears after that
long, even if the daemon restarts; its *expire* and *mode* apply from then. Like
any drawing it replaces the layer of its name, visible or pending. So a client
that draws a delayed mark after each update has a sign that admits when it is
stale. Give such a layer an *expire* well above *min-interval*: one that appears
and expires within one rest is never shown. Its job fails if that rest has already
begun; otherwise only the journal tells.

Coordinates are the viewer's: (0,0) is top left after *rotate* and *margin*, and
any pixel position works.

# METHODS

All but *Wait* and *Snapshot* start a job, and reply with its number once it is
accepted. One sender's jobs are applied in the order sent. Bad input is an error
and changes nothing. Job numbers belong to one display.

*ShowText*(_text_, _options_)
	Draws text, by default as large as fits.

*ShowImage*(_file_, _options_)
	Draws a picture in any format that *epdctl*(1) lists. _file_ is its bytes,
	never a path.

*ShowQr*(_text_, _options_)
	Draws a QR code.

*ShowPixels*(_width_, _height_, _inks_, _options_)
	Draws a byte a pixel, rows top first: an index into *Palette*, or 255 for
	transparent. The size must be that of *region*, or else of the display.

*Remove*(_layer_, _options_)
	Removes a layer, visible or pending. It is no error if it has already gone.

*Clear*(_options_)
	Drops every layer and leaves white, by default with a full refresh.

*Refresh*(_options_)
	Draws the scene again, by default with a full refresh. It is white until
	something is drawn.

*Sleep*()
	Puts the panel into deep sleep after the jobs before it. It ends as unchanged.

*Wait*(_job_)
	Replies with the result when the job has ended, at once if it recently did. A
	failed job is an error. A rest or a colour refresh outlasts the 25 s that
	clients allow by default, so raise the timeout.

*Snapshot*()
	What the glass shows, as *ShowPixels* takes it; white until something is drawn.
	It is the last refresh that *epdd* knows of, which is older than the glass if the
	state folder was rolled back or could not be written.

# RESULTS

The signal *JobFinished*(_job_, _result_) is sent once for every job, from the
display's own path and not from _auto_.

[[ *Key*
:[ *Meaning*
|  outcome (s)
:  shown, unchanged, scheduled (a job with *delay*, once it is saved) or failed
|  mode (s)
:  the refresh that was used: full, fast, partial or none
|  reason (s)
:  why, for a person
|  milliseconds (t)
:  from acceptance to the end
|  error (s)
:  the cause and what to do; empty unless it failed
|  warning (s)
:  what did not come out as asked; usually empty

Jobs that share a refresh share its outcome. The picture of a failed job stays in
the scene, and appears when the panel works again. Jobs end in order, with two
exceptions: a scheduled job, and one whose layer expires before its turn. That one
fails at once, with the reason "the layer expired".

There is a warning if the renderer had to leave something out, if the drawing could
not be saved, if its layer was removed before its turn, or if layers hide it when
its turn comes. A drawing counts as hidden if more than half of its region is
covered, or all but a plain background. A drawing that a later one merely replaces
gets no warning.

# PROPERTIES

All are read-only and signal their changes. Times are microseconds since 1970, or
0 for none. Durations are microseconds.

*Name*, *Panel*, *Simulated*, *Burst*, *MinInterval*
	From the config, or its defaults. *Panel* is the panel's main name.

*Width*, *Height*
	In pixels, after *rotate* and *margin*.

*Palette*
	The inks' names by index: black, white, then colours or greys.

*Modes*
	Those of full, fast and partial that the panel has and the config allows.

*State*
	idle, asleep, refreshing, resting (work waits for *min-interval*) or fault.

*Fault*, *Warning*
	What stops drawing, and what is wrong without stopping it; usually empty.

*Layers*
	Those that have appeared, lowest first: name, z, x, y, width, height and time
	of expiry.

*PendingLayers*
	The same for the others, with the time of appearing before that of expiry.

*SceneId*
	Changes only when *epdd* has lost drawings, as with a damaged state file or
	another panel. A client that draws only on change should then draw again.

*QueueLength*
	Jobs accepted and not yet ended.

*SinceFull*
	Partial and fast refreshes since the last full one.

*LastRefresh*, *NextRefresh*
	When the last refresh ended, and when the rest or the next retry that work is
	waiting for is due.

*LastBusy*
	How long the last refresh held BUSY; 0 if none has since the daemon started.

*FullRefreshes*, *FastRefreshes*, *PartialRefreshes*, *FailedRefreshes*
	Counted over the life of the state file.

# OPTIONS

The keys are the flags of *epdctl*(1), which describes each.

[[ *For*
:[ *Keys*
|  every job
:  mode, merge
|  drawing
:  region, layer, z, expire, delay
|  text, pictures, QR codes
:  background, align, valign, padding
|  text, QR codes
:  color
|  text
:  font, size, markup, wrap, smooth
|  pictures
:  fit, rotate, dither, brightness, contrast, saturation, page, set

A value may be the string that a person would type, or a boolean or number of any
type. A number for *expire* or *delay* is seconds. *region* may be (uuuu) or
(iiii): x, y, width, height, where a negative x or y is the distance from the right
or bottom edge. *set* may be an array of NAME=TEXT strings, or a{ss}.

# ERRORS

Each name starts with _org.epdd.Epd1.Error._, and each message says what to do.

*InvalidArgument*
	Bad input.

*TooLarge*, *QueueFull*
	Past a limit below. After *QueueFull*, try again later.

*RenderFailed*
	The child that renders crashed, or ran out of time or memory.

*UnknownJob*, *JobFailed*
	From *Wait*: the job never was or is forgotten, or it failed.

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
:  256, and 32 MiB at a byte a pixel (12 that cover 1872x1404)
|  waiting jobs
:  4,096 for a display
|  waiting calls of Wait
:  4,096 for a display; they are dropped when their client leaves the bus
|  waiting jobs that do not merge
:  255, or 64 MiB of pixels
|  results kept for Wait
:  the last 8,192 jobs since the daemon started
|  calls waiting to be rendered
:  512, and 128 MiB; half for one sender

Rendering is sized by the board's memory. The children together may use two thirds
of it, and one at most 1 GiB. Each sender has one child at a time. A call that runs
out of time because it had to wait for a child gets *QueueFull*.

[[ *Memory*
:[ *Children*
:[ *Time to render*
:[ *Time to the reply*
|  under 768 MiB
:  1
:  120 s
:  160 s
|  under 1.5 GiB
:  2
:  60 s
:  80 s
|  under 3 GiB
:  2
:  15 s
:  20 s
|  more
:  4
:  15 s
:  20 s

# SEE ALSO

*epdd*(8), *epdctl*(1)
