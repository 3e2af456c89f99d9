# SPDX-License-Identifier: MIT
# What Pimoroni's boards share. Their commands, clocks and times are those of its library.
# That leaves all but the four-ink boards awake; epdd uses their controllers' deep sleep.
format = 1

source = Pimoroni's inky library 2.4.0 (MIT, copyright 2018 Pimoroni Ltd.)
board = inky
