/* SPDX-License-Identifier: MIT */
/*
 * Draws the test card. The marks are set pixel by pixel, so the card is exact and needs no font.
 * Labels are added where a font exists and they fit.
 */
#include "client/commands/test-card.h"

#include <errno.h>
#include <string.h>

#include "render/render.h"

#define SMALLEST_SIDE 48
#define TICK_SPACING 10
#define INSET 10

struct card {
	struct frame *frame;
	const struct palette *palette;
};

static void fill(const struct card *card, struct rect area, uint8_t ink)
{
	for (unsigned y = area.y; y < area.y + area.height; y++)
		memset(&card->frame->inks[(size_t)y * card->frame->width + area.x], ink,
		       area.width);
}

static void outline(const struct card *card, struct rect area)
{
	fill(card, (struct rect){ area.x, area.y, area.width, 1 }, INK_BLACK);
	fill(card, (struct rect){ area.x, area.y + area.height - 1, area.width, 1 }, INK_BLACK);
	fill(card, (struct rect){ area.x, area.y, 1, area.height }, INK_BLACK);
	fill(card, (struct rect){ area.x + area.width - 1, area.y, 1, area.height }, INK_BLACK);
}

static void label(const struct card *card, struct rect area, const char *text, unsigned size)
{
	CLEANUP(frame_unrefp) struct frame *lettering = NULL;
	struct options options;
	struct error ignored;
	const struct render_request request = {
		.kind = CONTENT_TEXT,
		.width = area.width,
		.height = area.height,
		.palette = card->palette,
		.options = &options,
		.content = (const uint8_t *)text,
		.content_size = strlen(text),
	};

	options_init(&options);
	options.padding = 0;
	options.size = size;
	if (render(&request, &lettering, &ignored) >= 0)
		frame_paint(card->frame, lettering, area.x, area.y);
}

static unsigned tick_length(unsigned position)
{
	return position % (5 * TICK_SPACING) == 0 ? 7 : 4;
}

static void draw_edges(const struct card *card)
{
	const unsigned width = card->frame->width, height = card->frame->height;

	outline(card, (struct rect){ 0, 0, width, height });
	for (unsigned x = TICK_SPACING; x < width; x += TICK_SPACING) {
		fill(card, (struct rect){ x, 0, 1, tick_length(x) }, INK_BLACK);
		fill(card, (struct rect){ x, height - tick_length(x), 1, tick_length(x) },
		     INK_BLACK);
	}
	for (unsigned y = TICK_SPACING; y < height; y += TICK_SPACING) {
		fill(card, (struct rect){ 0, y, tick_length(y), 1 }, INK_BLACK);
		fill(card, (struct rect){ width - tick_length(y), y, tick_length(y), 1 },
		     INK_BLACK);
	}
}

static void draw_corner(const struct card *card, unsigned side)
{
	for (unsigned y = 0; y < side; y++)
		fill(card, (struct rect){ 0, y, side - y, 1 }, INK_BLACK);
}

static void draw_arrow(const struct card *card, struct rect area)
{
	const unsigned middle = area.x + area.width / 2, head = area.width / 2, shaft = head / 3;

	for (unsigned y = 0; y < area.height; y++) {
		unsigned reach = y < head ? y : shaft;

		fill(card, (struct rect){ middle - reach, area.y + y, 2 * reach + 1, 1 },
		     INK_BLACK);
	}
}

/* Columns, rows and a chequer, all one pixel fine: a wrong bit order or a weak signal shows here.
 */
static void draw_gratings(const struct card *card, struct rect area)
{
	for (unsigned y = 0; y < area.height; y++) {
		uint8_t *row =
			&card->frame->inks[(size_t)(area.y + y) * card->frame->width + area.x];

		for (unsigned x = 0; x < area.width; x++) {
			const unsigned phases[] = { x, x + y, y };

			row[x] = phases[x * 3 / area.width] % 2 ? INK_WHITE : INK_BLACK;
		}
	}
	outline(card, area);
}

/* Greys go from black to white, so that two that are swapped or look alike stand out. */
static uint8_t swatch_ink(const struct palette *palette, unsigned position)
{
	if (palette->kind != PALETTE_GREY || position == 0)
		return (uint8_t)position;
	return position + 1 == palette->count ? INK_WHITE : (uint8_t)(position + 1);
}

static void draw_swatches(const struct card *card, struct rect area)
{
	const unsigned count = card->palette->count;
	const unsigned size = MAX_OF(MIN_OF(area.height / 5, area.width / count / 5), 9);
	const unsigned caption = MIN_OF(size * 3 / 2, area.height / 2);

	for (unsigned i = 0; i < count; i++) {
		const uint8_t ink = swatch_ink(card->palette, i);
		unsigned left = area.x + area.width * i / count;
		unsigned width = area.x + area.width * (i + 1) / count - left;
		struct rect swatch = { left, area.y, width, area.height - caption };

		fill(card, swatch, ink);
		if (width > 2)
			outline(card, swatch);
		label(card, (struct rect){ left, area.y + swatch.height, width, caption },
		      card->palette->inks[ink].name, size);
	}
}

int test_card_draw(const char *title, unsigned width, unsigned height,
                   const struct palette *palette, struct frame **frame, struct error *error)
{
	if (MIN_OF(width, height) < SMALLEST_SIDE)
		return error_set(
			error, EINVAL,
			"the test card needs at least %dx%d pixels; give it a larger region",
			SMALLEST_SIDE, SMALLEST_SIDE);

	const struct card card = { frame_new(width, height, INK_WHITE), palette };
	if (!card.frame)
		return error_no_memory(error);

	const unsigned inner = width - 2 * INSET, band = (height - 2 * INSET) / 10;
	const unsigned mark = MIN_OF(3 * band, inner / 6);
	char heading[128];

	snprintf(heading, sizeof(heading), "%s\n%ux%u", title, width, height);
	label(&card, (struct rect){ INSET + mark, INSET, inner - 2 * mark - 4, 7 * band / 2 },
	      heading, 0);
	draw_edges(&card);
	draw_corner(&card, INSET + mark);
	draw_arrow(&card, (struct rect){ INSET + inner - mark, INSET, mark, 7 * band / 2 });
	draw_gratings(&card, (struct rect){ INSET, INSET + 4 * band, inner, 3 * band / 2 });
	draw_swatches(&card, (struct rect){ INSET, INSET + 6 * band, inner,
	                                    height - 2 * INSET - 6 * band });
	*frame = card.frame;
	return 0;
}
