/* SPDX-License-Identifier: MIT */
/* The JSON on a "command" topic. Each reader removes its keys; those left over are options. */
#include "mqtt/payload/command.h"

#include <errno.h>
#include <openssl/evp.h>
#include <regex.h>
#include <string.h>

/* A parsed value takes some forty times the memory of its text, so their number is limited too. */
#define COMMAND_MAX_VALUES 100000
#define ID_MAX_BYTES 256
#define NUMBER_SIZE 96

static const char *const method_names[METHOD_COUNT + 1] = {
	[METHOD_TEXT] = "text",       [METHOD_IMAGE] = "image",   [METHOD_QR] = "qr",
	[METHOD_PIXELS] = "pixels",   [METHOD_REMOVE] = "remove", [METHOD_CLEAR] = "clear",
	[METHOD_REFRESH] = "refresh", [METHOD_SLEEP] = "sleep",   [METHOD_SNAPSHOT] = "snapshot",
};

static const unsigned method_options[METHOD_COUNT] = {
	[METHOD_TEXT] = OPTIONS_DRAW | OPTIONS_TEXT,
	[METHOD_IMAGE] = OPTIONS_DRAW | OPTIONS_IMAGE,
	[METHOD_QR] = OPTIONS_DRAW | OPTIONS_QR,
	[METHOD_PIXELS] = OPTIONS_DRAW,
	[METHOD_REMOVE] = OPTIONS_JOB,
	[METHOD_CLEAR] = OPTIONS_JOB,
	[METHOD_REFRESH] = OPTIONS_JOB,
};

/* A string, a number or a boolean as a person would type it. NULL for anything else. */
static const char *as_typed(const json_t *value, char number[NUMBER_SIZE])
{
	if (json_is_boolean(value))
		return json_is_true(value) ? "true" : "false";
	if (json_is_integer(value))
		snprintf(number, NUMBER_SIZE, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
	else if (json_is_real(value))
		snprintf(number, NUMBER_SIZE, "%.15g", json_real_value(value));
	else
		return json_string_value(value);
	return number;
}

static int refuse_type(const char *key, struct error *error)
{
	return error_set(error, EINVAL, "\"%.64s\" must be a string, a number, true or false", key);
}

/* The caller frees *text. */
static int take(json_t *command, const char *key, char **text, struct error *error)
{
	char number[NUMBER_SIZE];
	const json_t *value = json_object_get(command, key);
	const char *typed = as_typed(value, number);

	if (!value)
		return error_set(error, EINVAL, "the command lacks the key \"%s\"", key);
	if (!typed)
		return refuse_type(key, error);
	*text = strdup(typed);
	json_object_del(command, key);
	return *text ? 0 : error_no_memory(error);
}

static int read_id_and_time(struct request *request, json_t *command, struct error *error)
{
	CLEANUP(freep) char *seconds = NULL;
	json_t *id = json_object_get(command, "id");
	int r;

	if (id && !json_is_number(id) &&
	    (!json_is_string(id) || json_string_length(id) > ID_MAX_BYTES))
		return error_set(error, EINVAL,
		                 "\"id\" must be a number, or a string of up to %d bytes",
		                 ID_MAX_BYTES);
	request->id = json_incref(id);
	json_object_del(command, "id");

	if (!json_object_get(command, "time"))
		return 0;
	r = take(command, "time", &seconds, error);
	return r < 0 ? r : request_set_time(request, seconds, error);
}

static int read_method(struct request *request, json_t *command, struct error *error)
{
	CLEANUP(freep) char *name = NULL;
	int r = take(command, "method", &name, error);

	if (!name)
		return r;
	r = parse_choice(name, method_names, error);
	for (int i = 0; r < 0 && i < METHOD_COUNT; i++)
		if (strcmp(name, method_members[i]) == 0)
			r = i;
	if (r < 0)
		return error_set(error, EINVAL, "method: %s", error->message);
	request->method = (enum method)r;
	return 0;
}

static int read_text(struct request *request, json_t *command, const char *key, struct error *error)
{
	char *text = NULL;
	int r = take(command, key, &text, error);

	request->content = text;
	request->size = text ? strlen(text) : 0;
	return r;
}

static int read_data(struct request *request, json_t *command, struct error *error)
{
	EVP_ENCODE_CTX *decoder;
	CLEANUP(freep) char *text = NULL;
	int size = 0, tail = 0, r = take(command, "data", &text, error);
	uint8_t *data;
	bool valid;

	if (!text)
		return r;
	request->content = data = malloc(strlen(text) + 1);
	decoder = data ? EVP_ENCODE_CTX_new() : NULL;
	if (!decoder)
		return error_no_memory(error);

	/* OpenSSL would take a '-' for the end, and drop the rest without a word. */
	EVP_DecodeInit(decoder);
	valid = !strchr(text, '-') &&
	        EVP_DecodeUpdate(decoder, data, &size, (uint8_t *)text, (int)strlen(text)) >= 0 &&
	        EVP_DecodeFinal(decoder, data + size, &tail) >= 0;
	EVP_ENCODE_CTX_free(decoder);
	if (!valid)
		return error_set(
			error, EINVAL,
			"\"data\" is not base64; it holds the bytes themselves, never a path");
	request->size = (size_t)size + (size_t)tail;
	return 0;
}

static int read_side(json_t *command, const char *key, unsigned *side, struct error *error)
{
	CLEANUP(freep) char *text = NULL;
	int r = take(command, key, &text, error);

	if (r >= 0 && parse_unsigned(text, 1, FRAME_MAX_SIDE, side, error) < 0)
		return error_set(error, EINVAL, "%s: %s", key, error->message);
	return r;
}

static int read_pixels(struct request *request, json_t *command, struct error *error)
{
	int r = read_side(command, "width", &request->width, error);

	if (r >= 0)
		r = read_side(command, "height", &request->height, error);
	if (r >= 0)
		r = read_data(request, command, error);
	request->partly_covers = r >= 0 && memchr(request->content, INK_TRANSPARENT, request->size);
	return r;
}

static int read_layer(struct request *request, json_t *command, struct error *error)
{
	CLEANUP(freep) char *name = NULL;
	int r = take(command, "layer", &name, error);

	if (r >= 0 && parse_name(name, request->layer, error) < 0)
		return error_set(error, EINVAL, "layer: %s", error->message);
	return r;
}

static int read_arguments(struct request *request, json_t *command, struct error *error)
{
	switch (request->method) {
	case METHOD_TEXT:
	case METHOD_QR:
		return read_text(request, command, "text", error);
	case METHOD_IMAGE:
		if (json_object_get(command, "svg"))
			return read_text(request, command, "svg", error);
		return read_data(request, command, error);
	case METHOD_PIXELS:
		return read_pixels(request, command, error);
	case METHOD_REMOVE:
		return read_layer(request, command, error);
	default:
		return 0;
	}
}

static int read_sets(struct request *request, json_t *sets, struct options *options,
                     struct error *error)
{
	CLEANUP(json_decrefp) json_t *entries = json_array();
	char number[NUMBER_SIZE];
	const char *name;
	json_t *value;

	if (!json_is_object(sets))
		return error_set(error, EINVAL,
		                 "\"set\" must be an object, as in {\"price\": \"4.50\"}");
	json_object_foreach (sets, name, value) {
		const char *text = as_typed(value, number);
		json_t *entry;
		int r;

		if (!text)
			return refuse_type(name, error);
		entry = json_sprintf("%s=%s", name, text);
		if (json_array_append_new(entries, entry) < 0)
			return error_no_memory(error);
		r = options_set(options, method_options[request->method], "set",
		                json_string_value(entry), error);
		if (r < 0)
			return r;
	}
	return json_object_set(request->options, "set", entries) < 0 ? error_no_memory(error) : 0;
}

/*
 * Home Assistant writes a duration as "00:10:00" or "00:10" (hours and minutes), and its templates
 * print one as "0:10:00" or "2 days, 0:10:00.500000". Any other text is returned as it is.
 */
static const char *from_clock_notation(const char *text, char duration[NUMBER_SIZE])
{
	static const char pattern[] = "^(([0-9]{1,9}) days?, )?([0-9]{1,9}):([0-5][0-9])"
				      "(:([0-5][0-9]([.][0-9]{1,6})?))?$";
	static const char *const units[] = { [2] = "d", [3] = "h", [4] = "min", [6] = "s" };
	regmatch_t groups[ARRAY_SIZE(units)];
	regex_t regex;
	bool matches;
	int length = 0;

	if (regcomp(&regex, pattern, REG_EXTENDED) != 0)
		return text;
	matches = regexec(&regex, text, ARRAY_SIZE(groups), groups, 0) == 0;
	regfree(&regex);

	for (size_t i = 0; matches && i < ARRAY_SIZE(units); i++)
		if (units[i] && groups[i].rm_so >= 0)
			length += snprintf(duration + length, NUMBER_SIZE - (size_t)length,
			                   "%.*s%s ", (int)(groups[i].rm_eo - groups[i].rm_so),
			                   text + groups[i].rm_so, units[i]);
	if (length == 0)
		return text;
	duration[length - 1] = '\0';
	return duration;
}

static int read_option(struct request *request, const char *key, json_t *value,
                       struct options *options, struct error *error)
{
	char number[NUMBER_SIZE], duration[NUMBER_SIZE];
	const char *text = as_typed(value, number);
	int r;

	if (strcmp(key, "set") == 0)
		return read_sets(request, value, options, error);
	if (!text)
		return refuse_type(key, error);
	if (strcmp(key, "expire") == 0 || strcmp(key, "delay") == 0)
		text = from_clock_notation(text, duration);
	r = options_set(options, method_options[request->method], key, text, error);
	if (r >= 0 && json_object_set_new(request->options, key, json_string(text)) < 0)
		return error_no_memory(error);
	return r;
}

static int read_options(struct request *request, json_t *command, struct error *error)
{
	struct options options;
	const char *key;
	json_t *value;

	if (!method_options[request->method] && json_object_size(command) > 0)
		return error_set(error, EINVAL, "\"%s\" takes no options",
		                 method_names[request->method]);
	options_init(&options);
	request->options = json_object();
	json_object_foreach (command, key, value) {
		int r = read_option(request, key, value, &options, error);

		if (r < 0)
			return r;
	}

	/* Without a layer, "delay" and "expire" go to epdd unchanged, and it refuses them. */
	if (options.layer[0]) {
		memcpy(request->layer, options.layer, sizeof(request->layer));
		request->delay = options.delay;
		request->expire = options.expire;
	}
	request->no_merge = !options.merge;
	request->partly_covers |= region_given(options.region) || options.background.transparent;
	return 0;
}

static size_t count_separators(const char *text)
{
	size_t count = 0;

	for (; (text = strpbrk(text, ",[{")); text++)
		count++;
	return count;
}

int command_parse(struct request *request, const char *text, struct error *error)
{
	CLEANUP(json_decrefp) json_t *command = NULL;
	json_error_t syntax;
	int r;

	if (count_separators(text) > COMMAND_MAX_VALUES)
		return error_set(
			error, EFBIG,
			"the command has over %d commas and brackets; send bulk as base64 \"data\"",
			COMMAND_MAX_VALUES);
	command = json_loads(text, JSON_REJECT_DUPLICATES | JSON_DECODE_ANY, &syntax);
	if (!command)
		return error_set(error, EINVAL, "the command is not JSON: line %d, column %d: %s",
		                 syntax.line, syntax.column, syntax.text);
	if (!json_is_object(command))
		return error_set(error, EINVAL,
		                 "a command is a JSON object, such as {\"method\": \"clear\"}");

	r = read_id_and_time(request, command, error);
	if (r >= 0)
		r = read_method(request, command, error);
	if (r >= 0)
		r = read_arguments(request, command, error);
	return r < 0 ? r : read_options(request, command, error);
}
