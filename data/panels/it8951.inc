# SPDX-License-Identifier: MIT
# What Waveshare's IT8951 HATs share. The board holds the waveforms, so there are no scripts.
format = 1

source = Waveshare's IT8951-ePaper, Greg Meyer's IT8951 and PaperTTY
controller = IT8951
inks = grey16
board = it8951
spi-speed = 12MHz

# Typical times of GC16 and DU at room temperature. The driver asks the board when each has ended.
full-time = 450ms
fast-time = 450ms
partial-time = 260ms
busy-timeout = 15s
