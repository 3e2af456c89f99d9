/* SPDX-License-Identifier: MIT */
/* replay-traces: checks the simulator, and then our driver, against recordings. See trace.h. */
#include <errno.h>
#include <glob.h>
#include <limits.h>
#include <string.h>

#include "trace.h"

static const struct panel_model *panel_for(const char *name, const struct listing *listing,
                                           struct error *error)
{
	char folder[NAME_MAX];

	snprintf(folder, sizeof(folder), "%.*s", (int)strcspn(name, "/"), name);
	return panel_find(listing->panel[0] ? listing->panel : folder, error);
}

/* Returns 1 for a recording that the lists say to skip. */
static int check(const char *path, const char *name, bool verbose, struct error *error)
{
	CLEANUP(trace_freep) struct trace *trace = NULL;
	const struct panel_model *model;
	struct listing listing;
	struct error compared;
	int r = listing_read(name, &listing, error);

	if (r < 0 || listing.skipped)
		return r < 0 ? r : 1;
	model = panel_for(name, &listing, error);
	if (!model || trace_load(path, model, &trace, error) < 0)
		return -EINVAL;
	if (verbose)
		printf("%s\n", name);
	r = trace_replay(trace, &listing, error);
	if (trace_compare(trace, &listing, verbose, &compared) < 0)
		return error_set(error, EINVAL, "%s%s%s", r < 0 ? error->message : "",
		                 r < 0 ? "; " : "", compared.message);
	if (r == 0 && !(model->basis & BASIS_TRACE))
		return error_set(error, EINVAL, "the basis of %s lacks \"trace\"", model->name);
	return r;
}

int main(int argc, char **argv)
{
	const bool verbose = argc > 1 && strcmp(argv[1], "-v") == 0;
	CLEANUP(globfree) glob_t found = { 0 };
	size_t failed = 0, skipped = 0;

	argv += 1 + verbose;
	argc -= 1 + verbose;
	if (argc < 1) {
		fprintf(stderr, "usage: replay-traces [-v] DIR [PANEL-PATTERN...]\n");
		return 2;
	}
	for (int i = argc > 1; i < argc; i++) {
		char pattern[PATH_MAX];

		snprintf(pattern, sizeof(pattern), "%s/%s/*.trace*", argv[0], i ? argv[i] : "*");
		if (glob(pattern, found.gl_pathc ? GLOB_APPEND : 0, NULL, &found) != 0) {
			fprintf(stderr, "replay-traces: nothing matches %s\n", pattern);
			return 1;
		}
	}
	for (size_t i = 0; i < found.gl_pathc; i++) {
		const char *name = found.gl_pathv[i] + strlen(argv[0]) + 1;
		struct error error;
		int r = check(found.gl_pathv[i], name, verbose, &error);

		if (r < 0)
			printf("FAIL %s: %s\n", name, error.message);
		failed += r < 0;
		skipped += r > 0;
	}
	printf("%zu of %zu traces replay to their pictures and agree with our driver; %zu skipped\n",
	       found.gl_pathc - skipped - failed, found.gl_pathc - skipped, skipped);
	return failed ? 1 : 0;
}
