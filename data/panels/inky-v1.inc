# SPDX-License-Identifier: MIT
# What the first Inky pHAT and wHAT share. Each has a waveform and voltages of its own.
format = 1
include = solomon.inc
include = inky.inc

basis = trace one-source
old-plane = zeros
spi-speed = 488kHz

[wake]
12                      # soft reset
wait

[full]
planes
22 C7                   # steps of the next 20
drive 20
