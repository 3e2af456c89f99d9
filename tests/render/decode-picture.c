/* SPDX-License-Identifier: MIT */
/*
 * decode-picture FILE
 * Writes "WIDTH HEIGHT\n", then the pixels that the renderer would turn into inks, unscaled: red,
 * green and blue as blended over white, and alpha.
 */
#include <sys/stat.h>

#include "render/decode/decode.h"

int main(int argc, char **argv)
{
	static struct options options;
	const struct canvas canvas = {
		.options = &options,
		.palette = &palette_mono,
		.box = { 0, 0, FRAME_MAX_SIDE, FRAME_MAX_SIDE },
		.background = INK_WHITE,
	};
	CLEANUP(fclosep) FILE *file = argc == 2 ? fopen(argv[1], "r") : NULL;
	CLEANUP(freep) struct picture *picture = NULL;
	struct error error = { "usage: decode-picture FILE" };
	struct stat status;

	options_init(&options);
	options.fit = FIT_NONE;
	if (!file || fstat(fileno(file), &status) < 0 ||
	    decode_image(&canvas, file, status.st_size, &picture, &error) < 0) {
		fprintf(stderr, "%s\n", error.message);
		return EXIT_FAILURE;
	}
	printf("%u %u\n", picture->area.width, picture->area.height);
	fwrite(picture->pixels, sizeof(struct pixel), picture_size(picture), stdout);
	return EXIT_SUCCESS;
}
