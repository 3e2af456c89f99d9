/* SPDX-License-Identifier: MIT */
/* The boards' presets, and the checks on a wiring that need no hardware. */
#include "panel/wiring.h"

#include <errno.h>
#include <string.h>

#include "common/parse.h"

const char *const line_role_names[] = { "dc", "reset", "busy", "power", "cs", "cs2", NULL };

const char *const wiring_board_names[] = { "waveshare", "inky", "adafruit", "none", NULL };

#define WAVESHARE_LINES                                                                            \
	[LINE_DC] = "25", [LINE_RESET] = "17", [LINE_BUSY] = "24", [LINE_POWER] = "18"
#define INKY_LINES [LINE_DC] = "22", [LINE_RESET] = "27", [LINE_BUSY] = "17"
/* On Waveshare's boards before revision 2.3 a low RES# also cuts the supply; 10 ms is too long. */
#define SHORT_RESET 2 * MSEC, 20 * MSEC, 1, 5 * MSEC
#define RESET(low_ms, high_ms) (low_ms) * MSEC, (high_ms)*MSEC, 1, 0

/*
 * Lines are BCM numbers, and times are those of the
 * makers' drivers. Waveshare's boards without a power pin leave GPIO 18 unconnected.
 *
 * GPIO 8 is SPI0's first chip select. It is named because many owners have taken it from the kernel
 * (dtoverlay=spi0-0cs), as Pimoroni's installer does. The link leaves it alone where the kernel
 * still drives it.
 */
static const struct preset {
	const char *name, *maker;
	char lines[LINE_COUNT][WIRING_LINE_SIZE];
	struct reset_timing reset;
	bool no_dc;
} presets[] = {
	{ "waveshare",
	  "waveshare",
	  { WAVESHARE_LINES, [LINE_CS] = "8" },
	  .reset = { SHORT_RESET } },
	{ "waveshare-2cs",
	  "waveshare",
	  { WAVESHARE_LINES, [LINE_CS] = "8", [LINE_CS2] = "7" },
	  .reset = { RESET(2, 20) } },
	{ "it8951",
	  "waveshare",
	  { [LINE_RESET] = "17", [LINE_BUSY] = "24", [LINE_CS] = "8" },
	  .reset = { RESET(10, 200) },
	  .no_dc = true },
	{ "inky", "inky", { INKY_LINES, [LINE_CS] = "8" }, .reset = { RESET(100, 100) } },
	{ "inky-13.3",
	  "inky",
	  { INKY_LINES, [LINE_CS] = "26", [LINE_CS2] = "16" },
	  .reset = { RESET(30, 30) } },
	{ "adafruit", "adafruit", { INKY_LINES, [LINE_CS] = "8" }, .reset = { RESET(100, 100) } },
	{ "none", "none", { "" }, .reset = { SHORT_RESET } },
};

static const struct preset *find_preset(const char *name, struct error *error)
{
	const char *names[ARRAY_SIZE(presets) + 1] = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(presets); i++)
		names[i] = presets[i].name;

	int index = parse_choice(name, names, error);

	return index < 0 ? NULL : &presets[index];
}

int wiring_from_board(struct wiring *wiring, const char *preset, const char *board,
                      struct error *error)
{
	const struct preset *own = find_preset(preset ? preset : wiring_board_names[0], error);
	const struct preset *named = own && board ? find_preset(board, error) : own;

	if (!named)
		return -EINVAL;
	/* To name the panel's own maker changes nothing. */
	if (strcmp(own->maker, named->name) == 0)
		named = own;
	*wiring = (struct wiring){
		.spi = "/dev/spidev0.0",
		.spi_hz = wiring->spi_hz,
		.reset = named->reset,
		.two_chips = own->lines[LINE_CS2][0] != '\0',
		.no_dc = own->no_dc,
	};
	memcpy(wiring->lines, named->lines, sizeof(wiring->lines));
	wiring->cs_optional = !wiring->two_chips && wiring->lines[LINE_CS][0];
	/* An IT8951 and a two-chip panel keep their own pulse, whatever they are wired to. */
	if (wiring->no_dc || wiring->two_chips)
		wiring->reset = own->reset;
	return 0;
}

const char *wiring_maker(const char *preset)
{
	struct error ignored;
	const struct preset *found = preset ? find_preset(preset, &ignored) : NULL;

	return found ? found->maker : wiring_board_names[0];
}

bool wiring_needs_overlay(const char *preset)
{
	return preset && strcmp(preset, "waveshare-2cs") == 0;
}

static bool is_needed(const struct wiring *wiring, enum line_role role)
{
	switch (role) {
	case LINE_DC:
		return !wiring->three_wire && !wiring->no_dc;
	case LINE_CS:
	case LINE_CS2:
		return wiring->two_chips;
	default:
		return role != LINE_POWER;
	}
}

bool wiring_uses(const struct wiring *wiring, enum line_role role)
{
	return wiring->lines[role][0] &&
	       (role == LINE_POWER || role == LINE_CS || is_needed(wiring, role));
}

bool wiring_claims(const struct wiring *wiring, enum line_role role)
{
	return wiring_uses(wiring, role) && !(role == LINE_CS && wiring->cs_optional);
}

bool wiring_line_offset(const char *line, unsigned *offset)
{
	size_t digits = strspn(line, "0123456789");

	if (digits == 0 || digits > 9 || line[digits])
		return false;
	*offset = (unsigned)strtoul(line, NULL, 10);
	return true;
}

/* A Raspberry Pi calls its line 17 GPIO17. */
static bool spelled_offset(const char *line, unsigned *offset)
{
	return wiring_line_offset(strncmp(line, "GPIO", 4) == 0 ? line + 4 : line, offset);
}

bool wiring_same_line(const char *a, const char *b)
{
	unsigned offset_a = 0;
	unsigned offset_b = 0;

	if (spelled_offset(a, &offset_a) && spelled_offset(b, &offset_b))
		return offset_a == offset_b;
	return strcmp(a, b) == 0;
}

int wiring_shared_line_error(const struct wiring *wiring, enum line_role a, enum line_role b,
                             struct error *error)
{
	return error_set(error, EINVAL, "\"%s\" and \"%s\" are both line %s: give each its own",
	                 line_role_names[a], line_role_names[b], wiring->lines[b]);
}

int wiring_check(const struct wiring *wiring, struct error *error)
{
	if (!wiring->spi[0])
		return error_set(error, EINVAL, "no SPI device: set \"spi\", e.g. /dev/spidev0.0");

	for (enum line_role role = 0; role < LINE_COUNT; role++) {
		if (is_needed(wiring, role) && !wiring->lines[role][0])
			return error_set(
				error, EINVAL,
				"no \"%s\" line: set it to a GPIO offset or name, or choose a \"board\"",
				line_role_names[role]);

		for (enum line_role other = 0; other < role; other++)
			if (wiring_claims(wiring, role) && wiring_claims(wiring, other) &&
			    strcmp(wiring->lines[role], wiring->lines[other]) == 0)
				return wiring_shared_line_error(wiring, other, role, error);
	}
	return 0;
}
