epdd-run(1)

; SPDX-License-Identifier: MIT

# NAME

epdd-run - run a Python app for Waveshare's or Pimoroni's driver on epdd

# SYNOPSIS

*epdd-run* [_option_...] _command_ [_argument_...]

# DESCRIPTION

*epdd-run* starts _command_ with an import hook on Python's path. An app that
uses *waveshare_epd* or *inky* then draws through *epdd*(8) and touches no pin.
Its source stays as it is, and so does its own copy of the driver, under whatever
package. _command_ may be a shell script or the Python of a virtualenv.

The app's user must be root or in the group *epd*.

# OPTIONS

Options stand before _command_. *epdctl*(1) describes their values. Each sets the
variable beside it, and a unit may set that variable itself.

*-d*, *--display* _name_ (*EPDD_RUN_DISPLAY*)
	The display, by default the first in the config.

*--layer* _name_ (*EPDD_RUN_LAYER*)
	Draw in this layer instead of the base picture. It covers the whole display.

*--z* _number_ (*EPDD_RUN_Z*)
	A layer with a higher number lies on top.

*--expire* _duration_ (*EPDD_RUN_EXPIRE*)
	Remove the layer if the app draws nothing for this long.

*--mode* *auto*|*full*|*fast*|*partial* (*EPDD_RUN_MODE*)
	The refresh to ask for. With *auto*, the default, the daemon chooses by how
	much has changed, whichever method the app calls.

*--user* (*EPDD_RUN_USER*, with any value)
	Use the session bus, for *epdd --user*.

*-h*, *--help*
	Show the options.

*--version*
	Show the version.

# ENVIRONMENT

*PYTHONPATH*
	*epdd-run* puts the hook's folder, _/usr/share/epdd/run_, in front. Another
	_sitecustomize.py_ on the path still runs. *sudo* drops this variable, so
	write *sudo epdd-run* _command_. Python ignores the hook under *-E*, *-I*
	and *-S*.

*EPDD_RUN_EPDCTL*
	The *epdctl* that the hook calls. *epdd-run* sets it to its own; without it
	the hook searches *PATH*.

# EXIT STATUS

That of _command_, with these exceptions:

*1*
	The app ended with a *Clear*, and that could not be drawn.

*2*
	The options of *epdd-run* are wrong.

*126*, *127*
	_command_ cannot be run, or was not found.

Any other failure is a *RuntimeError* in the app, raised by the driver's method.

# EXAMPLES

```
epdd-run python3 epd_7in5_V2_test.py
epdd-run --layer weather --z -1 ~/venv/bin/python weather.py
```

# SEE ALSO

*epdctl*(1), *epdd*(8). _/usr/share/doc/epdd/existing-apps.md_ tells what each of
the app's calls does, and how to run the app as a service.
