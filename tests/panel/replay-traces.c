/* SPDX-License-Identifier: MIT */
/* Checks the simulator, and then our driver, against each DIR/PANEL/SOURCE.trace. See trace.h. */
#include <errno.h>
#include <glob.h>
#include <limits.h>

#include "trace.h"

static int check(const char *path, struct error *error)
{
	CLEANUP(trace_freep) struct trace *trace = NULL;
	int r = trace_load(path, &trace, error);

	if (r < 0)
		return r;
	if (!(trace->model->basis & BASIS_TRACE))
		return error_set(error, EINVAL, "the row for %s lacks BASIS_TRACE",
		                 trace->model->name);
	r = trace_replay(trace, error);
	return r < 0 ? r : trace_compare(trace, error);
}

int main(int argc, char **argv)
{
	CLEANUP(globfree) glob_t found = { 0 };
	char pattern[PATH_MAX];
	size_t failed = 0;

	if (argc != 2) {
		fprintf(stderr, "usage: replay-traces DIR\n");
		return 2;
	}
	snprintf(pattern, sizeof(pattern), "%s/*/*.trace", argv[1]);
	if (glob(pattern, 0, NULL, &found) != 0) {
		fprintf(stderr, "replay-traces: nothing matches %s\n", pattern);
		return 1;
	}
	for (size_t i = 0; i < found.gl_pathc; i++) {
		struct error error;

		if (check(found.gl_pathv[i], &error) < 0) {
			printf("FAIL %s: %s\n", found.gl_pathv[i], error.message);
			failed++;
		}
	}
	printf("%zu of %zu traces replay to their pictures and agree with our driver\n",
	       found.gl_pathc - failed, found.gl_pathc);
	return failed ? 1 : 0;
}
