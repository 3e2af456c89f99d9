/* SPDX-License-Identifier: MIT */
/*
 * order KIND WIDTH HEIGHT PALETTE CONTENT_SIZE [KEY=VALUE]...
 * Writes the struct render_order that epdd would send, so that tests can drive epdd-render.
 */
#include <string.h>

#include "common/content.h"

int main(int argc, char **argv)
{
	static const char *const kinds[] = { "text", "image", "qr", NULL };
	static struct render_order order = { .magic = RENDER_MAGIC, .order_size = sizeof(order) };
	struct error error;

	if (argc < 6)
		return EXIT_FAILURE;
	order.kind = parse_choice(argv[1], kinds, &error);
	order.width = strtoul(argv[2], NULL, 10);
	order.height = strtoul(argv[3], NULL, 10);
	snprintf(order.palette, sizeof(order.palette), "%s", argv[4]);

	options_init(&order.options);
	for (int i = 6; i < argc; i++) {
		const char *key = strsep(&argv[i], "=");

		if (options_set(&order.options, ~0U, key, argv[i], &error) < 0) {
			fprintf(stderr, "%s\n", error.message);
			return EXIT_FAILURE;
		}
	}
	return fwrite(&order, sizeof(order), 1, stdout) == 1 ? EXIT_SUCCESS : EXIT_FAILURE;
}
