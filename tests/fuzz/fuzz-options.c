/* SPDX-License-Identifier: MIT */
/* Input: lines of "key=value", in any encoding that text_decode() takes. */
#include "fuzz.h"

#include "common/options.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct options options;
	CLEANUP(freep) char *text = NULL;
	struct error error = { "" };
	struct rect area;

	if (text_decode(data, size, NULL, &text, &error) < 0) {
		require_message(&error);
		return 0;
	}
	options_init(&options);
	for (char *rest = text, *value; (value = strsep(&rest, "\n"));) {
		const char *key = strsep(&value, "=");

		if (value && options_set(&options, ~0U, key, value, &error) < 0)
			require_message(&error);
	}
	if (options_place(&options, 250, 122, &area, &error) == 0)
		require(area.width > 0 && (uint64_t)area.x + area.width <= 250 && area.height > 0 &&
		        (uint64_t)area.y + area.height <= 122);
	require(options.expire <= DURATION_MAX && options.size <= OPTION_SIZE_MAX);
	for (const char *set = NULL; (set = options_next_set(&options, set));)
		require(options_lookup_set(&options, set, strcspn(set, "=")) != NULL);
	return 0;
}
