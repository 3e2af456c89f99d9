# For scripts/test-vm, which also builds the kernel module.
executable('replay', 'replay.c', dependencies: [frame_png_dep, panel_dep])
