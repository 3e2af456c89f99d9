/* SPDX-License-Identifier: MIT */
/* Checks, or with --write renews, the part of docs/panels.md that comes from the panel table. */
#include <string.h>

#include "common/file.h"
#include "panel/table.h"

#define BEGIN                                                                                      \
	"<!-- Generated from src/panel/table-*.c: meson compile -C build panel-doc-update -->\n"
#define END "<!-- End of the generated part -->\n"

static void write_modes(FILE *out, const struct panel_model *model)
{
	for (enum mode mode = MODE_FULL; mode >= MODE_PARTIAL; mode--)
		if (model->modes & MODE_BIT(mode))
			fprintf(out, "%s%s %.2g s", mode == MODE_FULL ? "" : ", ", mode_names[mode],
			        (double)model->waveform[mode] / SECOND);
}

static void write_basis(FILE *out, const struct panel_model *model)
{
	static const char *const words[] = { "replayed trace", "datasheet", "several drivers",
		                             "one source", "inference" };
	const char *separator = "";

	for (size_t bit = 0; bit < ARRAY_SIZE(words); bit++) {
		if (model->basis & 1U << bit) {
			fprintf(out, "%s%s", separator, words[bit]);
			separator = ", ";
		}
	}
}

static void write_row(FILE *out, const struct panel_model *model)
{
	fprintf(out, "| `%s`", model->name);
	for (const char *const *alias = model->aliases; *alias; alias++)
		fprintf(out, ", `%s`", *alias);
	fprintf(out, " | %s | %s | %ux%u | ", model->description, model->controller, model->width,
	        model->height);
	if (model->palette->count == 2)
		fputs("none", out);
	for (unsigned ink = 2; ink < model->palette->count; ink++)
		fprintf(out, "%s%s", ink > 2 ? ", " : "", model->palette->inks[ink].name);
	fputs(" | ", out);
	write_modes(out, model);
	fprintf(out, " | %u s | %u MHz | ", (unsigned)(model->min_interval / SECOND),
	        (unsigned)(model->spi_default_hz / MHZ));
	write_basis(out, model);
	fputs(" |\n", out);
}

static void write_table(FILE *out, const struct panel_table *table)
{
	const char *gap = "\n";

	fprintf(out, "\n### %s\n\n", table->title);
	fputs("| Names | Sold as | Controller | Size | Colours | Modes | Rest | SPI | Rests on |\n"
	      "| --- | --- | --- | --- | --- | --- | --- | --- | --- |\n",
	      out);
	for (size_t i = 0; i < table->count; i++)
		write_row(out, &table->rows[i]);
	for (size_t i = 0; i < table->count; i++) {
		if (table->rows[i].note) {
			fprintf(out, "%s- `%s`: %s\n", gap, table->rows[i].name,
			        table->rows[i].note);
			gap = "";
		}
	}
}

static char *renew(const char *page)
{
	const char *begin = strstr(page, BEGIN), *end = strstr(page, END);
	char *text = NULL;
	size_t size;
	FILE *out = begin && end ? open_memstream(&text, &size) : NULL;

	if (!out)
		return NULL;
	fprintf(out, "%.*s" BEGIN, (int)(begin - page), page);
	for (const struct panel_table *const *table = panel_tables; *table; table++)
		write_table(out, *table);
	fprintf(out, "\n%s", end);
	fclose(out);
	return text;
}

static int complain(const char *message)
{
	fprintf(stderr, "panel-doc: %s\n", message);
	return 1;
}

int main(int argc, char **argv)
{
	bool write = argc == 3 && strcmp(argv[1], "--write") == 0;
	CLEANUP(freep) uint8_t *page = NULL;
	CLEANUP(freep) char *current = NULL;
	const char *path = argv[argc - 1];
	struct error error;
	size_t size;

	if (argc != 2 && !write)
		return complain("usage: panel-doc [--write] FILE");
	if (file_read(path, MIB, &page, &size, &error) < 0)
		return complain(error.message);
	current = renew((const char *)page);
	if (!current)
		return complain("the page lacks the marks around its generated part");
	if (strcmp(current, (const char *)page) == 0)
		return 0;
	if (!write)
		return complain("the page is stale; run: meson compile -C build panel-doc-update");
	if (file_write(path, current, strlen(current), false, &error) < 0)
		return complain(error.message);
	return 0;
}
