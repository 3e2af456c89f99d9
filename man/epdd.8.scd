epdd(8)

# NAME

epdd - drive e-paper panels and serve them on D-Bus

# SYNOPSIS

*epdd* [*--config* _FILE_] [*--state-dir* _DIR_] [*--user*] [*--debug*]++
*epdd* *--simulate* _PANEL_ [*--state-dir* _DIR_] [*--user*] [*--debug*]++
*epdd* *--check* | *--power-off* [*--config* _FILE_]

# DESCRIPTION

*epdd* owns the SPI device and the GPIO lines of each display in *epdd.conf*(5).
It takes jobs over the bus (*org.epdd.Epd1*(5), *epdctl*(1)), and decides when
and how to refresh so that the panel neither ghosts nor wears out. It normally
runs as _epdd.service_.

It has never been run with a physical panel. Its drivers are checked against what
vendors' drivers send.

# OPTIONS

*--config* _FILE_
	Read _FILE_ instead of _/etc/epdd/epdd.conf_.

*--state-dir* _DIR_
	Keep the state in _DIR_. The default is *$STATE_DIRECTORY* if that is set,
	else _/var/lib/epdd_, or _$XDG_STATE_HOME/epdd_ with *--user*.

*--user*
	Use the session bus instead of the system bus.

*--simulate* _PANEL_
	Run one simulated display, _main_, with no config file. No state is kept
	unless *--state-dir* is given.

*--debug*
	Log every job, every decision, and each command and BUSY time on the wire.
	*EPDD_DEBUG=1* in the environment does the same. For the running service, use
	*systemctl service-log-level epdd debug*, and _info_ to switch it off again.

*--check*
	Check the config file, list its displays and exit. No device is opened.

*--power-off*
	Let any refresh end, reset each panel, put it into deep sleep and exit. The
	picture stays. The unit runs this after the daemon has ended, so that a crash
	cannot leave the high voltage on; it does nothing if *$EXIT_STATUS* is 0. A
	sleeping panel can look busy, so this may take longer than a full refresh.

*--version*, *--help*
	Print and exit.

# REFRESHES

A *full* refresh flashes and leaves clean glass. A *fast* one flashes briefly. A
*partial* one changes only the pixels that differ, and leaves ghosts over time.

- Mode *auto* takes partial while at most a quarter of the pixels change, fast
  for more, and does nothing for none. An explicit *full* always runs.
- A mode that the panel lacks or cannot safely use now becomes the next stronger
  one, and the job's result says why.
- Colour glass gets a fast refresh only when a job asks for *fast*.
- The first refresh on glass of unknown content is full. On an IT8951, so is the
  first after every start.
- Jobs that wait together share one refresh of the strongest mode among them.

*epdd.conf*(5) has the rules on rest, forced full refreshes, sleep and
temperature.

# FAULTS

When a refresh fails, the cause appears at once in the log, the *Fault* property and
*systemctl status*. *epdd* switches the high voltage off, opens the devices afresh,
resets the panel and tries once more. If that fails too, so does the job. A panel
that never raises BUSY has not shown anything, although writing to it succeeds.

The picture is kept, and the panel is probed after 1 s and then at doubling
intervals of up to a minute. Once it answers, the picture is drawn. If that
refresh fails again the intervals grow to 15 min, because each try wears the
glass. A new job does not wait for these intervals. A try counts towards
*min-interval* only if it may have driven the glass.

A fault in one display stalls no other. If a call to a device outlasts twice
*busy-timeout* plus its time on the wire and 5 s, or a save 2 min, the daemon
stops feeding systemd's watchdog.

# SAVED STATE

The scene (all that was drawn: the base and its layers), the picture on the
glass and the refresh history are kept in a versioned, checksummed file. A job
is on the disk within half a second of being accepted, and is not reported until
then. An idle daemon writes nothing.

To spare an SD card, only what changed is appended, with one sync for the drawing
and at most one more for its refresh. The file is replaced whole, atomically, at a
stop and after each 1 MiB of changes.

After a clean stop
	The panel does not flash, the next refresh can be partial, and *full-after* and
	*min-interval* count on from where they were. Jobs that were waiting fail, but
	their picture appears at the next start.

After a kill or a power cut
	The scene returns with one full refresh.

After a reboot
	The boot alone does not flash the panel. But the state folder may have been
	rolled back or cloned, so the first refresh is full, and the first job gets one
	even if it seems to change nothing. For the same reason, *refresh-every* and
	*settle* wait for that first refresh, up to an hour after the boot. A layer that
	is due to expire or appear does not wait.

	A board without a clock battery does not know how long it was off. At first only
	the time since the boot counts as rest, while *expire*, *delay* and
	*refresh-every* also count what the wall clock says has passed. The first time
	that the wall clock is set, all four are worked out again. Deadlines that were
	set during this boot never follow the wall clock.

After a change of *rotate* or *margin*
	The scene is kept whole, and what fits is shown from its top left corner.
	Undoing the change brings the remainder back, unless it was cleared or drawn over
	whole.

After a change of *greys*
	The scene is kept. While greys are off, those that it holds are shown as a
	black-and-white pattern.

With a file that cannot be used
	A file that is damaged, is for another panel or is from a later release is
	renamed with a warning. The glass is left alone until someone draws.

With a full or read-only disk
	Drawing goes on. The *Warning* property and each job's result say so, and the
	write is tried again every minute. If the daemon restarts before that works, or
	a reload restarts the display, the saved scene is older than the glass. The glass
	is then left alone until someone draws, *Warning* says so, and layers that were
	waiting for their *delay* are dropped.

# SIGNALS

*SIGTERM*, *SIGINT*
	Let a running refresh finish, obey *on-stop*, put the panels to sleep, save
	and exit.

*SIGHUP*
	Read the config again. If it is bad, log why and keep the old one. Changed
	refresh rules apply at once; a display with other changes is stopped and
	started again.

# FILES

_/var/lib/epdd/NAME.state_
	The state of display _NAME_. Later releases will read it.

_/var/lib/epdd/NAME.state.outdated_
	The same file, while it lacks drawings that the disk did not take.

_/var/lib/epdd/NAME.clean_
	Exists between a clean stop and the next start.

_/var/lib/epdd/NAME.state.aside-N_
	Files that were set aside. Nine are kept.

# EXIT STATUS

[[ 0
:[ stopped as asked
|  1
:  could not start or go on: no bus, another daemon, a failed *--power-off*
|  2
:  bad arguments
|  78
:  a missing or bad config

# SEE ALSO

*epdd.conf*(5), *epdctl*(1), *org.epdd.Epd1*(5), *epdd-mqtt*(8)
