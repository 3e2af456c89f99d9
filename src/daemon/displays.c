/* SPDX-License-Identifier: MIT */
/* Starts and stops displays to match the config, and finds them by their bus paths. */
#include "daemon/displays.h"

#include <errno.h>
#include <string.h>

#include "common/bus-names.h"
#include "common/log.h"
#include "daemon/state/store.h"

static bool answers_to(const struct object *object, const char *path)
{
	const char *leaf = path + strlen(BUS_DISPLAY_PREFIX);

	/* Escaping turns "left_sign" into "left_5fsign", which nobody would guess; both work. */
	return strcmp(path, object->path) == 0 ||
	       (*leaf++ == '/' && (strcmp(leaf, object->display->config.name) == 0 ||
	                           (object->first && strcmp(leaf, BUS_FIRST_DISPLAY) == 0)));
}

static int find_object(sd_bus *bus, const char *path, const char *interface, void *userdata,
                       void **found, sd_bus_error *error)
{
	const struct displays *displays = userdata;

	(void)bus, (void)interface, (void)error;
	for (size_t i = 0; i < displays->count; i++) {
		if (answers_to(displays->objects[i], path)) {
			*found = displays->objects[i];
			return 1;
		}
	}
	return 0;
}

static int list_objects(sd_bus *bus, const char *prefix, void *userdata, char ***paths,
                        sd_bus_error *error)
{
	const struct displays *displays = userdata;
	char **list = calloc(displays->count + 1, sizeof(*list)), **next = list;

	(void)bus, (void)prefix, (void)error;
	if (!list)
		return -ENOMEM;
	for (size_t i = 0; i < displays->count; i++)
		if ((*next = strdup(displays->objects[i]->path)))
			next++;
	*paths = list;
	return 1;
}

static int on_name_gone(sd_bus_message *message, void *userdata, sd_bus_error *error)
{
	const struct displays *displays = userdata;
	const char *name;

	(void)error;
	if (sd_bus_message_read(message, "s", &name) > 0)
		for (size_t i = 0; i < displays->count; i++)
			object_forget_client(displays->objects[i], name);
	return 0;
}

int displays_init(struct displays *displays, struct object_host host)
{
	*displays = (struct displays){ .host = host };

	int r = sd_bus_add_object_manager(host.bus, NULL, BUS_ROOT_PATH);
	/* One match for all clients: the bus limits how many a connection may have. */
	if (r >= 0)
		r = sd_bus_add_match_async(
			host.bus, NULL,
			"type='signal',sender='org.freedesktop.DBus',interface='org.freedesktop.DBus',member='NameOwnerChanged',arg2=''",
			on_name_gone, NULL, displays);
	if (r >= 0)
		r = sd_bus_add_node_enumerator(host.bus, NULL, BUS_ROOT_PATH, list_objects,
		                               displays);
	if (r >= 0)
		r = sd_bus_add_fallback_vtable(host.bus, NULL, BUS_DISPLAY_PREFIX,
		                               BUS_DISPLAY_INTERFACE, object_methods, find_object,
		                               displays);
	if (r >= 0)
		r = sd_bus_add_fallback_vtable(host.bus, NULL, BUS_DISPLAY_PREFIX,
		                               BUS_DISPLAY_INTERFACE, object_properties,
		                               find_object, displays);
	return r;
}

static void remove_object(struct displays *displays, size_t index)
{
	struct object *object = displays->objects[index];

	sd_bus_emit_object_removed(displays->host.bus, object->path);
	for (displays->count--; index < displays->count; index++)
		displays->objects[index] = displays->objects[index + 1];
	object_free(object);
}

void displays_finish(struct displays *displays)
{
	while (displays->count > 0)
		remove_object(displays, displays->count - 1);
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
static bool retire_unwanted(struct displays *displays, const struct config *config)
{
	bool done = true;

	for (size_t i = displays->count; i-- > 0;) {
		struct display *display = displays->objects[i]->display;
		const struct display_config *wanted = wanted_as_is(config, display);

		if (wanted)
			display_adopt_rules(display, wanted);
		else
			display_stop(display, !config);
		if (display_has_stopped(display))
			remove_object(displays, i);
		else
			done &= !display_is_stopping(display);
	}
	return done;
}

static struct object *find_by_name(const struct displays *displays, const char *name)
{
	for (size_t i = 0; i < displays->count; i++)
		if (strcmp(displays->objects[i]->display->config.name, name) == 0)
			return displays->objects[i];
	return NULL;
}

static int add_object(struct displays *displays, const struct display_config *config)
{
	struct object *object;
	int r = object_new(&object, &displays->host, config);

	if (r < 0)
		return r;
	displays->objects[displays->count++] = object;
	log_info("%s: %s%s, %ux%u", config->name, config->simulate ? "simulated " : "",
	         config->model->name, object->properties.width, object->properties.height);
	sd_bus_emit_object_added(displays->host.bus, object->path);
	display_run(object->display);
	return 0;
}

static void choose_first(struct displays *displays, struct object *first)
{
	if (first->first)
		return;
	for (size_t i = 0; i < displays->count; i++)
		displays->objects[i]->first = displays->objects[i] == first;
	/* With no names given, sd-bus announces every property. */
	sd_bus_emit_properties_changed_strv(displays->host.bus,
	                                    BUS_DISPLAY_PREFIX "/" BUS_FIRST_DISPLAY,
	                                    BUS_DISPLAY_INTERFACE, NULL);
}

int displays_follow(struct displays *displays, const struct config *config)
{
	/* New displays wait, since they may need the lines that old ones hold. */
	if (!retire_unwanted(displays, config))
		return 0;
	for (size_t i = 0; config && i < config->count; i++) {
		const struct display_config *wanted = &config->displays[i];
		int r = find_by_name(displays, wanted->name) ? 0 : add_object(displays, wanted);

		if (r < 0)
			return r;
	}
	if (config) {
		store_drop_clean_marks(displays->host.state_folder);
		choose_first(displays, find_by_name(displays, config->displays[0].name));
	}
	return 1;
}

void displays_wall_clock_set(struct displays *displays, const struct moment *now)
{
	for (size_t i = 0; i < displays->count; i++) {
		scheduler_wall_clock_set(displays->objects[i]->display->scheduler, now);
		display_run(displays->objects[i]->display);
	}
}

bool displays_are_hung(const struct displays *displays)
{
	for (size_t i = 0; i < displays->count; i++)
		if (display_is_hung(displays->objects[i]->display))
			return true;
	return false;
}

void displays_describe(const struct displays *displays, char *line, size_t size)
{
	line[0] = '\0';
	for (size_t i = 0; i < displays->count; i++) {
		const struct properties *shown = &displays->objects[i]->properties;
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
