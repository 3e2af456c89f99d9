# SPDX-License-Identifier: MIT
# What Waveshare's four-ink modules share. Its drivers switch the high voltage on in their init,
# and most leave it on until sleep; here it is on only for a refresh.
format = 1
include = colour.inc

source = Waveshare's e-Paper library (MIT, Waveshare team)
inks = four
# Typical of this film. Like every fast-time, it is an estimate: BUSY ends a refresh.
full-time = 21s

[full]
04                      # power on
wait
planes
drive 12 00
02 00                   # power off
wait
