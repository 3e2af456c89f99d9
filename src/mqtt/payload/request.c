/* SPDX-License-Identifier: MIT */
/* What a request does to the scene, and which requests make others needless. */
#include "mqtt/payload/request.h"

#include <errno.h>
#include <string.h>

/* Year 2286. Anything later is a count of milliseconds. */
#define TIME_MAX_SECONDS 1e10

const char *const method_members[] = {
	[METHOD_TEXT] = "ShowText",     [METHOD_IMAGE] = "ShowImage",
	[METHOD_QR] = "ShowQr",         [METHOD_PIXELS] = "ShowPixels",
	[METHOD_REMOVE] = "Remove",     [METHOD_CLEAR] = "Clear",
	[METHOD_REFRESH] = "Refresh",   [METHOD_SLEEP] = "Sleep",
	[METHOD_SNAPSHOT] = "Snapshot",
};

void request_finish(struct request *request)
{
	free(request->content);
	json_decref(request->options);
	json_decref(request->id);
}

int request_set_time(struct request *request, const char *seconds, struct error *error)
{
	char *end;
	double value = strtod(seconds, &end);

	if (*end || !(value >= 1 && value < TIME_MAX_SECONDS))
		return error_set(
			error, EINVAL,
			"time: \"%.40s\" is not seconds since 1970, as \"date +%%s\" prints them",
			seconds);
	request->time = (uint64_t)(value * (double)SECOND);
	return 0;
}

bool request_draws_layer(const struct request *request)
{
	return request->layer[0] && request->method < METHOD_REMOVE;
}

bool request_covers(const struct request *later, const struct request *earlier)
{
	if (earlier->no_merge || earlier->method > METHOD_REFRESH)
		return false;
	if (later->method == METHOD_CLEAR)
		return true;
	if (later->method > METHOD_REMOVE || earlier->method > METHOD_REMOVE)
		return later->method == earlier->method;
	if (strcmp(later->layer, earlier->layer) != 0)
		return false;
	return later->layer[0] || (later->method != METHOD_REMOVE && !later->partly_covers);
}

void request_become_removal(struct request *request)
{
	request->method = METHOD_REMOVE;
	request->delay = request->expire = 0;
	json_object_clear(request->options);
}
