# SPDX-License-Identifier: MIT
# What panels on UltraChip controllers share. A mode runs only where its time is given.
format = 1

[full]
04                      # power on
wait
planes
drive 12
02                      # power off
wait

[fast]
# A false temperature selects the other waveforms that newer glass stores.
E0 02                   # cascade setting
E5 5A                   # false temperature
04                      # power on
wait
planes
drive 12
02                      # power off
wait

[partial]
# For a UC8179 with partial-window = yes.
E0 02                   # cascade setting
E5 6E                   # false temperature
04                      # power on
wait
50 A9 07                # the border floats, as a windowed refresh needs
planes
drive 12
92                      # close the window
02                      # power off
wait

[sleep]
07 A5                   # deep sleep
