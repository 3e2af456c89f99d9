/* SPDX-License-Identifier: MIT */
/*
 * Holds a digest of all that each panel is sent, in each waveform, against digests/FAMILY.txt. The
 * streams were checked against recordings that are not part of the project, so this notices a
 * changed byte without them. After a change that is meant: test-digests --write FAMILY
 */
#include <string.h>

#include "common/file.h"
#include "panel/family/family.h"
#include "rig.h"

static void show(struct rig *rig, enum mode mode, const struct frame *frame)
{
	if (rig_show(rig, mode, frame) < 0) {
		fprintf(stderr, "%s: %s\n", rig->model->name, rig->error.message);
		exit(1);
	}
}

/* A probe, the waveform out of deep sleep, again for a small change, and deep sleep. */
static uint32_t digest_of(const struct panel_model *model, enum mode waveform)
{
	const enum mode mode = waveform == MODE_GREY ? MODE_FULL : waveform;
	const unsigned inks =
		mode == MODE_FULL || panel_has_colour(model) ? model->palette->count : 2;
	CLEANUP(rig_freep) struct rig *rig = rig_new(model, SIM_PLANES_KEEP);
	CLEANUP(frame_unrefp)
	struct frame *frame = frame_new(model->width, model->height, INK_WHITE);
	uint32_t seed = 1;

	rig_use_board(rig, NULL, false);
	rig->shown = frame_copy(frame);
	driver_probe(rig->driver, &rig->error);
	scribble(frame, (struct rect){ 0, 0, model->width, 9 }, inks, &seed);
	show(rig, mode, frame);
	if (mode == MODE_PARTIAL) {
		scribble(frame, (struct rect){ model->width / 2 - 19, 13, 40, 24 }, inks, &seed);
		show(rig, mode, frame);
	}
	driver_sleep(rig->driver, &rig->error);
	return rig->digest;
}

static char *list_digests(const struct family *family)
{
	const struct panel_model *model;
	char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	for (size_t i = 0; out && (model = panel_at(i)); i++) {
		if (model->chip->family != family)
			continue;
		fputs(model->name, out);
		for (enum mode waveform = MODE_GREY; waveform >= MODE_PARTIAL; waveform--)
			if (model->waveform[waveform])
				fprintf(out, " %s=%08x", waveform_name(waveform),
				        digest_of(waveform == MODE_GREY ? model->with_greys : model,
				                  waveform));
		fputs("\n", out);
	}
	if (!out || fclose(out) != 0)
		abort();
	return text;
}

static bool check_family(const struct family *family, bool write)
{
	CLEANUP(freep) char *current = list_digests(family);
	CLEANUP(freep) uint8_t *kept = NULL;
	char path[PATH_MAX];
	struct error error;
	size_t size;

	snprintf(path, sizeof(path), DIGESTS_DIR "/%s.txt", family->name);
	if ((write && file_write(path, current, strlen(current), false, &error) < 0) ||
	    file_read(path, MIB, &kept, &size, &error) < 0) {
		fprintf(stderr, "%s\n", error.message);
		return false;
	}
	if (strcmp(current, (const char *)kept) == 0)
		return true;
	fprintf(stderr, "%s is out of date\n", path);
	for (char *rest = current, *line; (line = strsep(&rest, "\n"));)
		if (!strstr((const char *)kept, line))
			fprintf(stderr, "changed: %s\n", line);
	return false;
}

int main(int argc, char **argv)
{
	const bool write = argc == 3 && strcmp(argv[1], "--write") == 0;
	unsigned checked = 0, failed = 0;

	for (const struct family *const *family = families; *family; family++) {
		if (argc > 1 && strcmp(argv[argc - 1], (*family)->name) != 0)
			continue;
		checked++;
		failed += !check_family(*family, write);
	}
	if (checked == 0)
		fprintf(stderr, "usage: test-digests [[--write] FAMILY]\n");
	return checked == 0 || failed > 0;
}
