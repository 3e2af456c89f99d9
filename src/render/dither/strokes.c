/* SPDX-License-Identifier: MIT */
/*
 * Draws strokes. A pixel that stands out about as far as any near it takes a solid ink. The ground
 * around it takes a contrasting one, the halo, so that no dots of a halftone touch it.
 */
#include <string.h>

#include "render/dither/pen.h"
#include "render/dither/sheet.h"
#include "render/ink.h"

/* In pixels. A faint stroke gets the thin halo, so that maps keep their tones. */
#define HALO_WIDE 3
#define HALO_THIN 1
#define HALO_JOIN 12
/* How far a letter's thin parts may be from a stem that is dim, to be dim with it. */
#define DIM_REACH 6

static inline int strength_at(const struct sheet *sheet, int x, int y)
{
	const bool inside = x >= 0 && x < sheet->width && y >= 0 && y < sheet->height;

	return inside ? sheet->marks[y * sheet->width + x].strength : 0;
}

/* The greatest strength around a pixel, and the colour of the stroke there. */
static int find_peak(const struct sheet *sheet, int x, int y, struct rgb *color)
{
	unsigned peak = 0, total = 0, r = 0, g = 0, b = 0;

	for (int v = MAX_OF(y - 2, 0); v <= MIN_OF(y + 2, sheet->height - 1); v++) {
		for (int u = MAX_OF(x - 2, 0); u <= MIN_OF(x + 2, sheet->width - 1); u++) {
			const unsigned strength = sheet->marks[v * sheet->width + u].strength;
			const struct rgb near = sheet->pixels[v * sheet->width + u].color;
			const unsigned weight = strength * strength;

			peak = MAX_OF(peak, strength);
			total += weight;
			r += weight * near.r;
			g += weight * near.g;
			b += weight * near.b;
		}
	}
	total = MAX_OF(total, 1);
	*color = (struct rgb){ (uint8_t)(r / total), (uint8_t)(g / total), (uint8_t)(b / total) };
	return (int)peak;
}

/* Half of the peak would do for wide strokes. Thin ones need their ridges, and their gaps, kept. */
static bool is_stroke(const struct sheet *sheet, int x, int y, int peak)
{
	const int here = strength_at(sheet, x, y);
	bool ridge = false, valley = false;

	for (int down = 0; down < 2; down++) {
		const int before = strength_at(sheet, x - !down, y - down);
		const int after = strength_at(sheet, x + !down, y + down);

		ridge |= here > before && here >= after && 2 * here >= before + after + here / 2;
		valley |= 4 * here < 3 * MIN_OF(before, after);
	}
	if (ridge)
		return 100 * here >= 30 * peak;
	return 100 * here >= (valley ? 70 : 55) * peak;
}

static inline bool has_ground(const struct sheet *sheet, int at)
{
	return sheet->spots[at].flags & FILL_ANY || sheet->marks[at].fit;
}

void strokes_draw_halo(const struct sheet *sheet, int x, int y, int reach, uint8_t ink)
{
	const struct rgb ground = sheet->spots[y * sheet->width + x].ground;
	const struct palette *palette = sheet->mixer->palette;
	const bool on_ink = ink_exact(palette, ground) >= 0;

	for (int v = MAX_OF(y - reach, 0); v <= MIN_OF(y + reach, sheet->height - 1); v++) {
		for (int u = MAX_OF(x - reach, 0); u <= MIN_OF(x + reach, sheet->width - 1); u++) {
			const int at = v * sheet->width + u;

			if (sheet->inks[at] != INK_OPEN || !has_ground(sheet, at) ||
			    rgb_contrast(sheet->spots[at].ground, ground) > sheet->tolerance)
				continue;

			const int pure = on_ink ? ink_exact(palette, sheet->pixels[at].color) : -1;
			sheet->inks[at] = pure >= 0 ? (uint8_t)pure : ink;
		}
	}
}

/* Whether a pixel is in a straight line of even strength, such as a table's rule. */
static bool is_rule(const struct sheet *sheet, int x, int y)
{
	const int here = strength_at(sheet, x, y);
	int across = 0, down = 0;

	for (int i = -4; i <= 4; i++) {
		across += abs(strength_at(sheet, x + i, y) - here) <= here / 4;
		down += abs(strength_at(sheet, x, y + i) - here) <= here / 4;
	}
	return MAX_OF(across, down) >= 8;
}

/* Whether the 3x3 pixels around one are about evenly of a weak strength, `peak` or more. */
static bool is_weak_plateau(const struct sheet *sheet, int x, int y, int peak)
{
	int sum = 0;

	for (int i = 0; i < 9; i++) {
		const int strength = strength_at(sheet, x + i % 3 - 1, y + i / 3 - 1);

		sum += strength;
		peak = MAX_OF(peak, strength);
	}
	return peak < STRENGTH_CLEAR && sum >= 7 * peak;
}

/*
 * Smoothing and shrinking weaken a thin stroke, but a wide one has its own colour, so a weak one is
 * meant to be dim. Dots can show that where the ground has none and the palette has no greys.
 */
static bool is_dim(const struct sheet *sheet, int x, int y, int peak)
{
	const struct palette *palette = sheet->mixer->palette;
	const struct rgb ground = sheet->spots[y * sheet->width + x].ground;

	if (peak >= STRENGTH_CLEAR || palette->kind == PALETTE_GREY ||
	    ink_matching(palette, ground, STRENGTH_CLEAR / 2) < 0)
		return false;
	for (int v = y - DIM_REACH; v <= y + DIM_REACH; v++)
		for (int u = x - DIM_REACH; u <= x + DIM_REACH; u++)
			if (8 * strength_at(sheet, u, v) >= 7 * peak &&
			    is_weak_plateau(sheet, u, v, peak))
				return true;
	return false;
}

static void draw_stroke(const struct sheet *sheet, int x, int y)
{
	const int at = y * sheet->width + x, strength = sheet->marks[at].strength;
	const struct spot spot = sheet->spots[at];
	const int least = spot.flags & FILL_DRAWN ? 2 * sheet->tolerance : STRENGTH_CLEAR;
	const struct palette *palette = sheet->mixer->palette;
	const int pure = ink_exact(palette, sheet->pixels[at].color);
	struct rgb color;
	const int peak = find_peak(sheet, x, y, &color);
	const bool may_dot = spot.flags & FILL_DRAWN && palette->count < 16;
	const bool dim = may_dot && is_dim(sheet, x, y, peak), faint = peak < least;
	struct pen pen;

	/* What is drawn in pure inks is meant as it is. */
	if (pure >= 0 && ink_exact(palette, spot.ground) >= 0) {
		sheet->inks[at] = (uint8_t)pure;
		return;
	}
	/* Ripples and glows lie on the other side of the ground. */
	if (rgb_project(spot.ground, color, sheet->pixels[at].color) == 0)
		return;
	if (faint && !dim && !(may_dot && is_rule(sheet, x, y)))
		return;
	pen = pen_choose(sheet->mixer, color, spot.ground);
	if (palette->kind == PALETTE_GREY) {
		const int own = rgb_contrast(color, spot.ground);

		pen.ink = ink_nearest(palette, rgb_towards(spot.ground, palette->inks[pen.ink].pure,
		                                           strength, MAX_OF(own, 1)));
	} else if (!is_stroke(sheet, x, y, peak)) {
		return;
	}
	/* Dots keep a faint rule or dim lettering behind what is written or plotted in full. */
	sheet->inks[at] = (faint || dim) && (x + y) % 2 ? pen.halo : pen.ink;
	if (!faint)
		strokes_draw_halo(sheet, x, y, peak >= STRENGTH_CLEAR ? HALO_WIDE : HALO_THIN,
		                  pen.halo);
}

/* Closes short breaks in a row's halos, so that no dots stand between words or inside letters. */
static void join_halos(const struct sheet *sheet, int y)
{
	uint8_t *inks = sheet->inks + y * sheet->width;
	const struct spot *spots = sheet->spots + y * sheet->width;

	/* Sixteen greys have no dots that show. */
	for (int x = 0, last = -1; x < sheet->width && sheet->mixer->palette->count < 16; x++) {
		if (inks[x] == INK_OPEN) {
			if (last >= 0 &&
			    (!has_ground(sheet, y * sheet->width + x) ||
			     rgb_contrast(spots[x].ground, spots[last].ground) > sheet->tolerance))
				last = -1;
			continue;
		}
		if (last >= 0 && x - last <= HALO_JOIN && inks[x] == inks[last])
			memset(inks + last, inks[x], (size_t)(x - last));
		last = spots[x].flags & FILL_ANY ? x : -1;
	}
}

void strokes_draw(const struct sheet *sheet)
{
	for (int y = 0, at = 0; y < sheet->height; y++)
		for (int x = 0; x < sheet->width; x++, at++)
			if (sheet->marks[at].strength > sheet->tolerance)
				draw_stroke(sheet, x, y);
	for (int y = 0; y < sheet->height; y++)
		join_halos(sheet, y);
}
