# SPDX-License-Identifier: MIT
# What panels with four, six and seven inks share.
format = 1

[full]
planes
04                      # power on
wait
drive 12 00
02 00                   # power off
wait

[sleep]
07 A5                   # deep sleep
