/* SPDX-License-Identifier: MIT */
/* Reads the lists of known differences between the recordings and our driver. */
#include <errno.h>
#include <fnmatch.h>
#include <glob.h>
#include <string.h>

#include "trace.h"

static int take_for_waveform(enum mode waveform, const char *rest, struct listing *listing,
                             struct error *error)
{
	if (strcmp(rest, "left-out") == 0) {
		listing->left_out[waveform] = true;
	} else if (strcmp(rest, "unreplayed") == 0) {
		listing->unreplayed[waveform] = true;
	} else if (strncmp(rest, "is ", 3) == 0) {
		int ours = waveform_by_name(rest + 3, error);

		if (ours < 0)
			return ours;
		listing->counts_as[waveform] = (enum mode)ours;
	} else {
		char *end = strchr(listing->commands[waveform], '\0');

		snprintf(end, sizeof(listing->commands[0]) - strlen(listing->commands[waveform]),
		         "%s ", rest);
	}
	return 0;
}

static int take(char *rest, struct listing *listing, struct error *error)
{
	char *word = strsep(&rest, " ");

	if (strcmp(word, "skip") == 0) {
		listing->skipped = true;
	} else if (strcmp(word, "any-rotation") == 0) {
		listing->any_rotation = true;
	} else if (!rest) {
		return error_set(error, EINVAL, "nothing follows \"%s\" in its listing", word);
	} else if (strcmp(word, "unwritten") == 0) {
		listing->unwritten = (unsigned)strtoul(rest, NULL, 10);
	} else if (strcmp(word, "panel") == 0) {
		snprintf(listing->panel, sizeof(listing->panel), "%s", rest);
	} else {
		for (const char *name; (name = strsep(&word, ","));) {
			int waveform = waveform_by_name(name, error);

			if (waveform < 0 ||
			    take_for_waveform((enum mode)waveform, rest, listing, error) < 0)
				return -EINVAL;
		}
	}
	return 0;
}

int listing_read(const char *name, struct listing *listing, struct error *error)
{
	CLEANUP(globfree) glob_t files = { 0 };
	CLEANUP(freep) char *line = NULL;
	size_t capacity = 0;

	*listing = (struct listing){ 0 };
	glob(DIFFERENCES_DIR "/*.txt", 0, NULL, &files);
	for (size_t i = 0; i < files.gl_pathc; i++) {
		CLEANUP(fclosep) FILE *file = fopen(files.gl_pathv[i], "re");

		while (file && getline(&line, &capacity, file) >= 0) {
			char *rest = line;

			line[strcspn(line, "#\n")] = '\0';
			if (fnmatch(strsep(&rest, " "), name, FNM_EXTMATCH) == 0 && rest &&
			    take(rest, listing, error) < 0)
				return -EINVAL;
		}
	}
	return 0;
}
