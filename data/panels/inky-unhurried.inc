# SPDX-License-Identifier: MIT
# The pace of Pimoroni's library on its newer boards. It gives no reason, so epdd keeps to it.
format = 1
include = colour.inc
include = inky.inc

spi-speed = 1MHz
command-gap = 300ms
reset = 30ms 30ms 1
