/* SPDX-License-Identifier: MIT */
#include "daemon/roster.h"

#include <errno.h>
#include <string.h>

#include "common/bus-names.h"
#include "common/log.h"
#include "daemon/store.h"

static bool answers_to(const struct endpoint *endpoint, const char *path)
{
	const char *leaf = path + strlen(BUS_DISPLAY_PREFIX);

	/* Escaping turns "left_sign" into "left_5fsign", which nobody would guess; both work. */
	return strcmp(path, endpoint->path) == 0 ||
	       (*leaf++ == '/' && (strcmp(leaf, endpoint->display->config.name) == 0 ||
	                           (endpoint->first && strcmp(leaf, BUS_FIRST_DISPLAY) == 0)));
}

static int find_object(sd_bus *bus, const char *path, const char *interface, void *userdata,
                       void **found, sd_bus_error *error)
{
	const struct roster *roster = userdata;

	(void)bus, (void)interface, (void)error;
	for (size_t i = 0; i < roster->count; i++) {
		if (answers_to(roster->endpoints[i], path)) {
			*found = roster->endpoints[i];
			return 1;
		}
	}
	return 0;
}

static int list_objects(sd_bus *bus, const char *prefix, void *userdata, char ***paths,
                        sd_bus_error *error)
{
	const struct roster *roster = userdata;
	char **list = calloc(roster->count + 1, sizeof(*list)), **next = list;

	(void)bus, (void)prefix, (void)error;
	if (!list)
		return -ENOMEM;
	for (size_t i = 0; i < roster->count; i++)
		if ((*next = strdup(roster->endpoints[i]->path)))
			next++;
	*paths = list;
	return 1;
}

int roster_init(struct roster *roster, struct endpoint_host host)
{
	*roster = (struct roster){ .host = host };

	int r = sd_bus_add_object_manager(host.bus, NULL, BUS_ROOT_PATH);
	if (r >= 0)
		r = sd_bus_add_node_enumerator(host.bus, NULL, BUS_ROOT_PATH, list_objects, roster);
	if (r >= 0)
		r = sd_bus_add_fallback_vtable(host.bus, NULL, BUS_DISPLAY_PREFIX,
		                               BUS_DISPLAY_INTERFACE, endpoint_methods, find_object,
		                               roster);
	if (r >= 0)
		r = sd_bus_add_fallback_vtable(host.bus, NULL, BUS_DISPLAY_PREFIX,
		                               BUS_DISPLAY_INTERFACE, endpoint_properties,
		                               find_object, roster);
	return r;
}

static void remove_endpoint(struct roster *roster, size_t index)
{
	struct endpoint *endpoint = roster->endpoints[index];

	sd_bus_emit_object_removed(roster->host.bus, endpoint->path);
	for (roster->count--; index < roster->count; index++)
		roster->endpoints[index] = roster->endpoints[index + 1];
	endpoint_free(endpoint);
}

void roster_finish(struct roster *roster)
{
	while (roster->count > 0)
		remove_endpoint(roster, roster->count - 1);
}

static const struct display_config *wanted_as_is(const struct config *config,
                                                 const struct display *display)
{
	for (size_t i = 0; config && i < config->count; i++) {
		const struct display_config *wanted = &config->displays[i];

		if (strcmp(wanted->name, display->config.name) == 0 &&
		    config_same_hardware(wanted, &display->config))
			return wanted;
	}
	return NULL;
}

/* True once only wanted displays are left. */
static bool retire_unwanted(struct roster *roster, const struct config *config)
{
	bool done = true;

	for (size_t i = roster->count; i-- > 0;) {
		struct display *display = roster->endpoints[i]->display;
		const struct display_config *wanted = wanted_as_is(config, display);

		if (wanted)
			display_adopt_rules(display, wanted);
		else
			display_stop(display, !config);
		if (display_has_stopped(display))
			remove_endpoint(roster, i);
		else
			done &= !display->scheduler.stopping;
	}
	return done;
}

static struct endpoint *find_by_name(const struct roster *roster, const char *name)
{
	for (size_t i = 0; i < roster->count; i++)
		if (strcmp(roster->endpoints[i]->display->config.name, name) == 0)
			return roster->endpoints[i];
	return NULL;
}

static int add_endpoint(struct roster *roster, const struct display_config *config)
{
	struct endpoint *endpoint;
	int r = endpoint_new(&endpoint, &roster->host, config);

	if (r < 0)
		return r;
	roster->endpoints[roster->count++] = endpoint;
	log_info("%s: %s%s, %ux%u", config->name, config->simulate ? "simulated " : "",
	         config->model->name, endpoint->properties.width, endpoint->properties.height);
	sd_bus_emit_object_added(roster->host.bus, endpoint->path);
	display_run(endpoint->display);
	return 0;
}

static void choose_first(struct roster *roster, struct endpoint *first)
{
	if (first->first)
		return;
	for (size_t i = 0; i < roster->count; i++)
		roster->endpoints[i]->first = roster->endpoints[i] == first;
	/* With no names given, sd-bus announces every property. */
	sd_bus_emit_properties_changed_strv(roster->host.bus,
	                                    BUS_DISPLAY_PREFIX "/" BUS_FIRST_DISPLAY,
	                                    BUS_DISPLAY_INTERFACE, NULL);
}

int roster_follow(struct roster *roster, const struct config *config)
{
	/* New displays wait, since they may need the lines that old ones hold. */
	if (!retire_unwanted(roster, config))
		return 0;
	for (size_t i = 0; config && i < config->count; i++) {
		const struct display_config *wanted = &config->displays[i];
		int r = find_by_name(roster, wanted->name) ? 0 : add_endpoint(roster, wanted);

		if (r < 0)
			return r;
	}
	if (config) {
		store_drop_clean_marks(roster->host.state_folder);
		choose_first(roster, find_by_name(roster, config->displays[0].name));
	}
	return 1;
}

bool roster_is_hung(const struct roster *roster)
{
	for (size_t i = 0; i < roster->count; i++)
		if (display_is_hung(roster->endpoints[i]->display))
			return true;
	return false;
}

void roster_describe(const struct roster *roster, char *line, size_t size)
{
	line[0] = '\0';
	for (size_t i = 0; i < roster->count; i++) {
		const struct properties *shown = &roster->endpoints[i]->properties;
		const char *fault = shown->fault.message, *warning = shown->warning.message;
		const size_t used = strlen(line);

		snprintf(line + used, size - used, "%s%s: %s%s", used ? " | " : "", shown->name,
		         fault[0]     ? "fault: "
		         : warning[0] ? "warning: "
		                      : "ready, ",
		         fault[0]     ? fault
		         : warning[0] ? warning
		                      : shown->panel);
	}
}
