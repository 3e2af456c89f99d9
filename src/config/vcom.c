/* SPDX-License-Identifier: MIT */
/* Reads a VCOM voltage as people copy it from a cable. */
#include "config/vcom.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <strings.h>

/* Wide enough for any glass, and narrow enough to catch a slipped decimal point. */
#define VCOM_MIN 500
#define VCOM_MAX 4000

bool vcom_is_needed(const struct panel_model *model)
{
	return model->board && strcmp(model->board, "it8951") == 0;
}

/* Returns what follows the sign, or NULL. Web pages and editors turn "-" into a dash. */
static const char *skip_minus(const char *text)
{
	static const char *const signs[] = { "-", "\u2212", "\u2013" };

	for (size_t i = 0; i < ARRAY_SIZE(signs); i++)
		if (strncmp(text, signs[i], strlen(signs[i])) == 0)
			return text + strlen(signs[i]);
	return NULL;
}

/* One digit, a point or comma, one to three digits, and perhaps a V. Returns 0 for anything else.
 */
static unsigned read_millivolts(const char *text)
{
	if (!isdigit((unsigned char)text[0]) || (text[1] != '.' && text[1] != ',') ||
	    !isdigit((unsigned char)text[2]))
		return 0;

	unsigned millivolts = 1000 * (unsigned)(text[0] - '0');

	text += 2;
	for (unsigned scale = 100; scale > 0 && isdigit((unsigned char)*text); scale /= 10)
		millivolts += scale * (unsigned)(*text++ - '0');
	text += strspn(text, " ");
	return !*text || strcasecmp(text, "V") == 0 ? millivolts : 0;
}

int vcom_parse(const char *text, unsigned *millivolts, struct error *error)
{
	const char *digits = skip_minus(text);
	const unsigned value = digits ? read_millivolts(digits) : 0;

	if (value < VCOM_MIN || value > VCOM_MAX)
		return error_set(error, EINVAL,
		                 "\"%.32s\" is not a voltage from -%.1f to -%.1f; " VCOM_ADVICE,
		                 text, VCOM_MIN / 1e3, VCOM_MAX / 1e3);
	*millivolts = value;
	return 0;
}
