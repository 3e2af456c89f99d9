/* SPDX-License-Identifier: MIT */
/* Checks, or with --write renews, the part of docs/panels.md that comes from the panel files. */
#include <string.h>

#include "common/file.h"
#include "panel/model.h"

#define BEGIN "<!-- Generated from data/panels: meson compile -C build panel-doc-update -->\n"
#define END "<!-- End of the generated part -->\n"

/* The tables, in order. */
static const char *const makers[] = { "Waveshare", "Pimoroni", "Adafruit", "Bare glass" };

/* A description says who sells it, and glass that two of them sell is in both tables. */
static bool sold_by(const struct panel_model *model, size_t maker)
{
	const char *description = model->description;
	const char *waveshare = strstr(description, "Waveshare"), *other = strchr(description, ';');
	const bool sold[] = { waveshare && (!other || waveshare < other),
		              strstr(description, "Inky") != NULL,
		              strstr(description, "Adafruit") != NULL };

	return maker < ARRAY_SIZE(sold) ? sold[maker] : !sold[0] && !sold[1] && !sold[2];
}

static void write_modes(FILE *out, const struct panel_model *model)
{
	static const enum mode order[] = { MODE_FULL, MODE_FAST, MODE_PARTIAL, MODE_GREY };

	for (size_t i = 0; i < ARRAY_SIZE(order); i++)
		if (model->waveform[order[i]])
			fprintf(out, "%s%s %.2g s", i ? ", " : "", waveform_name(order[i]),
			        (double)model->waveform[order[i]] / SECOND);
}

static void write_basis(FILE *out, const struct panel_model *model)
{
	static const char *const words[] = { "trace", "datasheet", "drivers", "one source",
		                             "inference" };
	const char *separator = model->confirmed ? ", " : "";

	fputs(model->confirmed ? "**seen on glass**" : "", out);
	for (size_t bit = 0; bit < ARRAY_SIZE(words); bit++) {
		if (model->basis & 1U << bit) {
			fprintf(out, "%s%s", separator, words[bit]);
			separator = ", ";
		}
	}
}

static void write_inks(FILE *out, const struct panel_model *model)
{
	const struct palette *palette = (model->with_greys ? model->with_greys : model)->palette;

	if (palette->kind == PALETTE_GREY)
		fprintf(out, "%u greys", palette->count);
	else if (palette->count > 4)
		fprintf(out, "%u inks", palette->count);
	else
		for (unsigned ink = 2; ink < palette->count; ink++)
			fprintf(out, "%s%s", ink > 2 ? ", " : "", palette->inks[ink].name);
}

static void write_row(FILE *out, const struct panel_model *model)
{
	fprintf(out, "| %g | %s | `%s`", model->diagonal / 100.0, model->description, model->name);
	for (const char *const *alias = model->aliases; *alias; alias++)
		fprintf(out, ", `%s`", *alias);
	fprintf(out, " | %ux%u | ", model->width, model->height);
	write_inks(out, model);
	fputs(" | ", out);
	write_modes(out, model);
	fputs(" | ", out);
	write_basis(out, model);
	fputs(" |\n", out);
}

static void write_tables(FILE *out)
{
	for (size_t maker = 0; maker < ARRAY_SIZE(makers); maker++) {
		fprintf(out, "\n### %s\n\n", makers[maker]);
		fputs("| Inches | Sold as | Names | Pixels | Colours | Modes | Rests on |\n"
		      "| --- | --- | --- | --- | --- | --- | --- |\n",
		      out);
		for (size_t i = 0; i < panel_count(); i++)
			if (sold_by(panel_at(i), maker))
				write_row(out, panel_at(i));
	}
	fputs("\n### Notes on single panels\n\n", out);
	for (size_t i = 0; i < panel_count(); i++)
		if (panel_at(i)->note)
			fprintf(out, "- `%s`: %s\n", panel_at(i)->name, panel_at(i)->note);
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
	write_tables(out);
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
