/* SPDX-License-Identifier: MIT */
/* Reads a call's options, and names the errors in replies. */
#include "daemon/bus/arguments.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "common/bus-names.h"

#define SCALAR_TYPES "sbynqiuxtd"
#define TYPED_SIZE 96

/* Reads one of SCALAR_TYPES. *text is the message's own string, or else `buffer`. */
static int read_as_text(sd_bus_message *message, char type, char buffer[TYPED_SIZE],
                        const char **text)
{
	union {
		const char *s;
		uint8_t y;
		int16_t n;
		uint16_t q;
		int32_t i;
		uint32_t u;
		int64_t x;
		double d;
	} value = { .x = 0 };
	int r = sd_bus_message_read_basic(message, type, &value);

	*text = type == 's' ? value.s : type == 'b' ? (value.i ? "yes" : "no") : buffer;
	if (type == 'd')
		snprintf(buffer, TYPED_SIZE, "%.12g", value.d);
	else if (type == 't')
		snprintf(buffer, TYPED_SIZE, "%" PRIu64, (uint64_t)value.x);
	else
		snprintf(buffer, TYPED_SIZE, "%" PRId64,
		         type == 'y'   ? value.y
		         : type == 'n' ? value.n
		         : type == 'q' ? value.q
		         : type == 'i' ? value.i
		         : type == 'u' ? value.u
		                       : value.x);
	return r;
}

/* X, Y, width, height, as the Layers property has them. */
static int read_region(sd_bus_message *message, const char *signature, char buffer[TYPED_SIZE])
{
	int32_t x = 0, y = 0, width = 0, height = 0;
	int r = sd_bus_message_read(message, signature, &x, &y, &width, &height);

	snprintf(buffer, TYPED_SIZE, "%dx%d%+d%+d", width, height, x, y);
	return r;
}

static int read_sets(sd_bus_message *message, const char *element, unsigned groups,
                     struct options *options, struct error *error)
{
	const char *name, *text = NULL;
	int r = sd_bus_message_enter_container(message, 'a', element);

	while (r >= 0 && (r = sd_bus_message_read(message, element, &name, &text)) > 0) {
		CLEANUP(freep) char *joined = NULL;

		if (text && asprintf(&joined, "%s=%s", name, text) < 0)
			return error_no_memory(error);
		r = options_set(options, groups, "set", text ? joined : name, error);
	}
	return r < 0 ? r : sd_bus_message_exit_container(message);
}

static int read_value(sd_bus_message *message, const char *key, const char *signature,
                      unsigned groups, struct options *options, struct error *error)
{
	char buffer[TYPED_SIZE];
	const char *text = buffer;
	int r;

	if (strcmp(key, "set") == 0 &&
	    (strcmp(signature, "as") == 0 || strcmp(signature, "a{ss}") == 0))
		return read_sets(message, signature + 1, groups, options, error);
	if (strcmp(key, "region") == 0 &&
	    (strcmp(signature, "(uuuu)") == 0 || strcmp(signature, "(iiii)") == 0))
		r = read_region(message, signature, buffer);
	else if (strchr(SCALAR_TYPES, signature[0]))
		r = read_as_text(message, signature[0], buffer, &text);
	else
		return error_set(
			error, EINVAL,
			"option \"%.64s\" cannot have the type \"%s\"; send it as a string", key,
			signature);
	return r < 0 ? r : options_set(options, groups, key, text, error);
}

static int read_entry(sd_bus_message *message, unsigned groups, struct options *options,
                      struct error *error)
{
	const char *key, *signature;
	int r = sd_bus_message_read(message, "s", &key);

	if (r >= 0)
		r = sd_bus_message_peek_type(message, NULL, &signature);
	if (r >= 0)
		r = sd_bus_message_enter_container(message, 'v', signature);
	if (r >= 0)
		r = read_value(message, key, signature, groups, options, error);
	if (r >= 0)
		r = sd_bus_message_exit_container(message);
	return r < 0 ? r : sd_bus_message_exit_container(message);
}

int bus_read_options(sd_bus_message *message, unsigned groups, struct options *options,
                     struct error *error)
{
	int r = sd_bus_message_enter_container(message, 'a', "{sv}");

	for (unsigned count = 1;
	     r >= 0 && (r = sd_bus_message_enter_container(message, 'e', "sv")) > 0; count++) {
		if (count > BUS_MAX_OPTIONS)
			return error_set(error, EFBIG,
			                 "more than the limit of %d options in one call",
			                 BUS_MAX_OPTIONS);
		r = read_entry(message, groups, options, error);
	}
	return r;
}

static const char *error_name(int status)
{
	switch (-status) {
	case EINVAL:
		return BUS_ERROR_INVALID_ARGUMENT;
	case EFBIG:
		return BUS_ERROR_TOO_LARGE;
	case EBUSY:
		return BUS_ERROR_QUEUE_FULL;
	case ESHUTDOWN:
		return BUS_ERROR_STOPPING;
	case ECHILD:
	case ETIMEDOUT:
		return BUS_ERROR_RENDER_FAILED;
	case ENOMEM:
		return SD_BUS_ERROR_NO_MEMORY;
	default:
		return SD_BUS_ERROR_INVALID_ARGS;
	}
}

int bus_reply_error(sd_bus_message *call, int status, const struct error *error)
{
	return sd_bus_reply_method_errorf(
		call, error_name(status), "%s",
		error->message[0] ? error->message
				  : "the arguments cannot be read; strings must be UTF-8");
}
