# SPDX-License-Identifier: MIT
# What panels on Solomon controllers share. A mode runs only where its time is given.
# Each ends with the analog section off, a partial one too (FF rather than FC), so that a crash
# cannot leave the high voltage on. F7 and FF read the temperature sensor.
format = 1

[full]
planes
22 F7                   # steps of the next 20
drive 20

[fast]
# A false temperature selects another stored waveform.
22 B1                   # steps of the next 20
20
wait
1A 64 00                # false temperature
22 91                   # steps of the next 20
20
wait
planes
22 C7                   # steps of the next 20
drive 20

[partial]
# 3C 80 holds the border still.
3C 80                   # border
planes
22 FF                   # steps of the next 20
drive 20

[sleep]
10 01                   # deep sleep
