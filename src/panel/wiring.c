/* SPDX-License-Identifier: MIT */
#include "panel/wiring.h"

#include <errno.h>
#include <string.h>

const char *const line_role_names[] = { "dc", "reset", "busy", "power", "cs", NULL };

const char *const wiring_board_names[] = { "waveshare", "inky", "adafruit", "none", NULL };

/*
 * By wiring_board_names, in BCM numbers. Waveshare's boards without a power pin leave GPIO 18
 * unconnected. All hang on SPI0's first chip select, GPIO 8. Pimoroni's installer takes that line
 * from the kernel (dtoverlay=spi0-0cs), so the Inky row names it; the link leaves it alone where
 * the kernel still drives it.
 */
static const char board_lines[][LINE_COUNT][WIRING_LINE_SIZE] = {
	{ [LINE_DC] = "25", [LINE_RESET] = "17", [LINE_BUSY] = "24", [LINE_POWER] = "18" },
	{ [LINE_DC] = "22", [LINE_RESET] = "27", [LINE_BUSY] = "17", [LINE_CS] = "8" },
	{ [LINE_DC] = "22", [LINE_RESET] = "27", [LINE_BUSY] = "17" },
	{ "" },
};

_Static_assert(ARRAY_SIZE(board_lines) + 1 == ARRAY_SIZE(wiring_board_names), "a row a board");

void wiring_preset(struct wiring *wiring, unsigned board)
{
	*wiring = (struct wiring){ .spi = "/dev/spidev0.0", .spi_hz = wiring->spi_hz };
	memcpy(wiring->lines, board_lines[board], sizeof(wiring->lines));
}

bool wiring_uses(const struct wiring *wiring, enum line_role role)
{
	return wiring->lines[role][0] && !(role == LINE_DC && wiring->three_wire);
}

bool wiring_line_offset(const char *line, unsigned *offset)
{
	size_t digits = strspn(line, "0123456789");

	if (digits == 0 || digits > 9 || line[digits])
		return false;
	*offset = (unsigned)strtoul(line, NULL, 10);
	return true;
}

static bool same_line(const char *a, const char *b)
{
	unsigned offset_a = 0;
	unsigned offset_b = 0;

	if (wiring_line_offset(a, &offset_a) && wiring_line_offset(b, &offset_b))
		return offset_a == offset_b;
	return strcmp(a, b) == 0;
}

static bool is_needed(const struct wiring *wiring, enum line_role role)
{
	return role == LINE_RESET || role == LINE_BUSY || (role == LINE_DC && !wiring->three_wire);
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
			if (wiring_uses(wiring, role) && wiring_uses(wiring, other) &&
			    same_line(wiring->lines[role], wiring->lines[other]))
				return wiring_shared_line_error(wiring, other, role, error);
	}
	return 0;
}
