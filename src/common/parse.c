/* SPDX-License-Identifier: MIT */
/* Parses numbers, durations, regions and names. */
#include "common/parse.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "common/suggest.h"

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define DIGITS "0123456789"

/* `names` is a list with a space on both sides of each. */
struct unit {
	const char *names;
	uint64_t scale;
};

static const char *skip_spaces(const char *text)
{
	return text + strspn(text, " \t");
}

/* Twelve digits at most, which no later arithmetic can overflow. */
static bool scan_digits(const char **text, uint64_t *value)
{
	const size_t length = strspn(*text, DIGITS);

	if (length == 0 || length > 12)
		return false;
	for (*value = 0; **text >= '0' && **text <= '9'; (*text)++)
		*value = *value * 10 + (uint64_t)(**text - '0');
	return true;
}

static bool scan_unit(const char **text, const struct unit *units, uint64_t *scale)
{
	const size_t length = strspn(*text, LETTERS);
	char word[16];

	if (length + 3 > sizeof(word))
		return false;
	snprintf(word, sizeof(word), " %.*s ", (int)length, *text);
	for (; units->names; units++) {
		if (strcasestr(units->names, word)) {
			*text += length;
			*scale = units->scale;
			return true;
		}
	}
	return false;
}

/* What the digits after a decimal point are worth, in parts of `scale`. */
static uint64_t fraction_value(const char *digits, uint64_t scale)
{
	uint64_t value = 0;

	for (; *digits >= '0' && *digits <= '9'; digits++) {
		scale /= 10;
		value += scale * (uint64_t)(*digits - '0');
	}
	return value;
}

/* A number, perhaps with a fraction, and a unit. "1,500" could mean two things and is refused. */
static bool scan_quantity(const char **text, const struct unit *units, uint64_t max,
                          uint64_t *value)
{
	uint64_t whole, scale;
	const char *fraction = "";

	if (!scan_digits(text, &whole))
		return false;
	if (**text == '.' || (**text == ',' && strspn(*text + 1, DIGITS) < 3)) {
		fraction = *text + 1;
		*text = fraction + strspn(fraction, DIGITS);
		if (*text == fraction)
			return false;
	}
	*text = skip_spaces(*text);
	if (!scan_unit(text, units, &scale) || whole > max / scale)
		return false;
	*value = whole * scale + fraction_value(fraction, scale);
	*text = skip_spaces(*text);
	return *value <= max;
}

static int parse_whole(const char *text, int64_t min, int64_t max, int64_t *value,
                       struct error *error)
{
	const char *at = skip_spaces(text);
	const bool negative = *at == '-';
	uint64_t magnitude;

	at += negative || *at == '+';
	if (scan_digits(&at, &magnitude) && !*skip_spaces(at)) {
		*value = negative ? -(int64_t)magnitude : (int64_t)magnitude;
		if (*value >= min && *value <= max)
			return 0;
	}
	return error_set(error, EINVAL,
	                 "\"%.64s\" is not a whole number from %" PRId64 " to %" PRId64, text, min,
	                 max);
}

int parse_int(const char *text, int min, int max, int *value, struct error *error)
{
	int64_t whole = 0;
	int r = parse_whole(text, min, max, &whole, error);

	if (r == 0)
		*value = (int)whole;
	return r;
}

int parse_unsigned(const char *text, unsigned min, unsigned max, unsigned *value,
                   struct error *error)
{
	int64_t whole = 0;
	int r = parse_whole(text, min, max, &whole, error);

	if (r == 0)
		*value = (unsigned)whole;
	return r;
}

int parse_bool(const char *text, bool *value, struct error *error)
{
	static const char *const words[] = { "no", "yes", "false", "true", "off",
		                             "on", "0",   "1",     NULL };
	int index = parse_choice(text, words, error);

	if (index < 0)
		return error_set(error, EINVAL, "\"%.64s\" is neither yes nor no", text);
	*value = index % 2;
	return 0;
}

int parse_duration(const char *text, uint64_t *microseconds, struct error *error)
{
	static const struct unit units[] = {
		{ " us usec ", 1 },
		{ " ms msec ", MSEC },
		{ "  s sec secs second seconds ", SECOND },
		{ " m min mins minute minutes ", MINUTE },
		{ " h hr hour hours ", HOUR },
		{ " d day days ", DAY },
		{ " w week weeks ", 7 * DAY },
		{ NULL, 0 },
	};
	const char *at = skip_spaces(text);
	uint64_t total = 0, part;

	do {
		if (!scan_quantity(&at, units, DURATION_MAX - total, &part))
			return error_set(
				error, EINVAL,
				"\"%.64s\" is not a duration of up to ten years; write it like 0, 500ms, 90s, 3min or 24h",
				text);
		total += part;
	} while (*at);
	*microseconds = total;
	return 0;
}

int parse_frequency(const char *text, uint32_t *hertz, struct error *error)
{
	static const struct unit units[] = {
		{ "  hz ", 1 },
		{ " k khz ", 1000 },
		{ " m mhz ", 1000000 },
		{ NULL, 0 },
	};
	const char *at = skip_spaces(text);
	uint64_t value;

	if (!scan_quantity(&at, units, UINT32_MAX, &value) || *at || value == 0)
		return error_set(error, EINVAL,
		                 "\"%.64s\" is not a frequency; write it like 500kHz or 10MHz",
		                 text);
	*hertz = (uint32_t)value;
	return 0;
}

/* A number, perhaps with a fraction, in parts of `scale`. */
static bool scan_decimal(const char **text, uint64_t scale, uint64_t *value)
{
	if (!scan_digits(text, value))
		return false;
	*value *= scale;
	if ((**text != '.' && **text != ',') || !strspn(*text + 1, DIGITS))
		return true;
	*value += fraction_value(++*text, scale);
	*text += strspn(*text, DIGITS);
	return true;
}

static bool scan_length(const char **text, struct region_length *length)
{
	uint64_t value;

	length->relative = (*text)[strspn(*text, DIGITS ".,")] == '%';
	if (length->relative ? !scan_decimal(text, REGION_WHOLE / 100, &value) || *(*text)++ != '%'
	                     : !scan_digits(text, &value))
		return false;
	length->value = (unsigned)value;
	return value <= UINT32_MAX;
}

static bool scan_offset(const char **text, struct region_span *span)
{
	if (**text != '+' && **text != '-')
		return false;
	span->from_end = *(*text)++ == '-';
	return scan_length(text, &span->offset);
}

int parse_region(const char *text, struct region *region, struct error *error)
{
	const char *at = skip_spaces(text);
	struct region found = { 0 };
	bool valid = scan_length(&at, &found.across.size) && (*at == 'x' || *at == 'X');

	if (valid) {
		at++;
		valid = scan_length(&at, &found.down.size);
	}
	if (valid && *skip_spaces(at))
		valid = scan_offset(&at, &found.across) && scan_offset(&at, &found.down);
	if (!valid || *skip_spaces(at))
		return error_set(
			error, EINVAL,
			"\"%.64s\" is not a region; write WxH+X+Y, like 120x40+130+0, 50%%x25%%+0+0 or 120x40-0-0",
			text);
	if (found.across.size.value == 0 || found.down.size.value == 0)
		return error_set(error, EINVAL,
		                 "\"%.64s\" is empty; width and height must be 1 or more", text);
	*region = found;
	return 0;
}

int parse_factor(const char *text, unsigned max, unsigned *percent, struct error *error)
{
	const char *at = skip_spaces(text);
	uint64_t thousandths = 0;
	const bool valid = scan_decimal(&at, 1000, &thousandths);

	at = skip_spaces(at);
	const bool sign = *at == '%';
	const uint64_t value = sign ? (thousandths + 500) / 1000 : (thousandths + 5) / 10;
	if (!valid || *skip_spaces(at + sign) || value > max)
		return error_set(
			error, EINVAL,
			"\"%.64s\" is not a factor from 0 to %u%%; write it like 120%% or 1.2, where 100%% changes nothing",
			text, max);
	*percent = (unsigned)value;
	return 0;
}

int parse_rotation(const char *text, unsigned *degrees, struct error *error)
{
	int angle = 0;

	if (parse_int(text, -270, 270, &angle, error) < 0 || angle % 90 != 0)
		return error_set(error, EINVAL, "\"%.64s\" is not one of 0, 90, 180 or 270", text);
	*degrees = (unsigned)(angle + 360) % 360;
	return 0;
}

int parse_choice(const char *text, const char *const *words, struct error *error)
{
	struct suggestion suggestion = { .typed = text };
	char list[256] = "";

	for (int i = 0; words[i]; i++)
		if (strcasecmp(text, words[i]) == 0)
			return i;
	for (int i = 0; words[i]; i++) {
		const size_t used = strlen(list);

		snprintf(list + used, sizeof(list) - used, "%s%s",
		         i == 0         ? ""
		         : words[i + 1] ? ", "
		                        : " or ",
		         words[i]);
		suggestion_offer(&suggestion, words[i]);
	}
	if (suggestion_likely(&suggestion))
		return error_set(error, EINVAL, "\"%.64s\" is not one of %s; did you mean \"%s\"?",
		                 text, list, suggestion.best);
	return error_set(error, EINVAL, "\"%.64s\" is not one of %s", text, list);
}

int parse_name(const char *text, char name[NAME_MAX_LENGTH + 1], struct error *error)
{
	const size_t length = strlen(text);

	if (length == 0 || length > NAME_MAX_LENGTH || strspn(text, LETTERS DIGITS "_-.") != length)
		return error_set(
			error, EINVAL,
			"\"%.80s\" is not a name; use 1 to %d of A-Z, a-z, 0-9, '_', '-' and '.'",
			text, NAME_MAX_LENGTH);
	memcpy(name, text, length + 1);
	return 0;
}

const char *format_duration(char buffer[32], uint64_t microseconds)
{
	const uint64_t seconds = microseconds / SECOND + (microseconds % SECOND >= SECOND / 2);
	const bool hours = seconds >= 3600;
	const uint64_t large = seconds / (hours ? 3600 : 60),
		       small = (hours ? seconds / 60 : seconds) % 60;

	if (microseconds < SECOND)
		snprintf(buffer, 32, "%" PRIu64 " ms", microseconds / MSEC);
	else if (large == 0)
		snprintf(buffer, 32, "%" PRIu64 " s", small);
	else if (small == 0)
		snprintf(buffer, 32, "%" PRIu64 " %s", large, hours ? "h" : "min");
	else
		snprintf(buffer, 32, "%" PRIu64 " %s %" PRIu64 " %s", large, hours ? "h" : "min",
		         small, hours ? "min" : "s");
	return buffer;
}
