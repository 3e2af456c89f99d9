/* SPDX-License-Identifier: MIT */
/* Checks each setting, and fills in the defaults. */
#include "mqtt/settings.h"

#include <errno.h>
#include <limits.h>
#include <stddef.h>
#include <string.h>
#include <strings.h>

#include "common/file.h"
#include "common/suggest.h"
#include "common/text.h"
#include "mqtt/broker/topic.h"

#define PASSWORD_MAX_BYTES (16 * KIB)

static int set_string(char **field, const char *value, struct error *error)
{
	free(*field);
	*field = strdup(value);
	return *field ? 0 : error_no_memory(error);
}

/* HOST, HOST:PORT or [IPV6]:PORT */
static int read_authority(struct settings *settings, char *authority, struct error *error)
{
	char *host = authority, *port = strchr(authority, authority[0] == '[' ? ']' : ':');

	if (port && *port == ']') {
		host++;
		*port++ = '\0';
	}
	if (!*host || port == host || strpbrk(host, "[/ ") || (port && *port && *port != ':'))
		return error_set(error, EINVAL,
		                 "write it as mqtt://HOST:PORT or mqtts://HOST:PORT");

	settings->port = settings->tls ? 8883 : 1883;
	if (port && *port) {
		*port++ = '\0';
		if (parse_unsigned(port, 1, UINT16_MAX, &settings->port, error) < 0)
			return error_set(error, EINVAL, "port: %s", error->message);
	}
	return set_string(&settings->host, host, error);
}

static int set_broker(struct settings *settings, const char *url, struct error *error)
{
	CLEANUP(freep) char *authority = NULL;
	int r;

	/* The value is never quoted back, in case it holds a password. */
	if (strchr(url, '@'))
		return error_set(
			error, EINVAL,
			"the address must not hold a user or a password; use \"username\" and \"password-file\"");
	settings->tls = strncasecmp(url, "mqtts://", 8) == 0;
	if (!settings->tls && strncasecmp(url, "mqtt://", 7) != 0)
		return error_set(error, EINVAL, "the address must start with mqtt:// or mqtts://");

	r = set_string(&authority, strstr(url, "//") + 2, error);
	if (r < 0)
		return r;
	if (*authority && authority[strlen(authority) - 1] == '/')
		authority[strlen(authority) - 1] = '\0';
	r = read_authority(settings, authority, error);
	return r < 0 ? r : set_string(&settings->broker, url, error);
}

static int set_id(struct settings *settings, const char *value, struct error *error)
{
	if (strcmp(value, TOPIC_GROUP) == 0 || value[0] == '.')
		return error_set(error, EINVAL, "\"%.64s\" is reserved; choose another name",
		                 value);
	return parse_name(value, settings->id, error);
}

bool settings_has_group(const struct settings *settings, const char *name)
{
	for (unsigned i = 0; i < settings->group_count; i++)
		if (strcmp(settings->groups[i], name) == 0)
			return true;
	return false;
}

static int add_groups(struct settings *settings, const char *value, struct error *error)
{
	CLEANUP(freep) char *list = NULL;
	int r = set_string(&list, value, error);

	for (char *rest = list, *name; r >= 0 && (name = strsep(&rest, ", "));) {
		if (!*name || settings_has_group(settings, name))
			continue;
		if (settings->group_count == MAX_GROUPS)
			return error_set(error, EINVAL, "a box can be in %d groups at most",
			                 MAX_GROUPS);
		r = parse_name(name, settings->groups[settings->group_count++], error);
	}
	return r;
}

static int refuse_password(struct settings *settings, const char *value, struct error *error)
{
	(void)settings;
	(void)value;
	return error_set(error, EINVAL,
	                 "others could read it here; put it in a file and give \"password-file\"");
}

static int set_discovery(struct settings *settings, const char *value, struct error *error)
{
	return parse_bool(value, &settings->discovery, error);
}

static int set_prefix(struct settings *settings, const char *value, struct error *error)
{
	return parse_name(value, settings->discovery_prefix, error);
}

#define FIELD(name) NULL, offsetof(struct settings, name)

const struct setting setting_table[SETTING_COUNT] = {
	{ "broker", "URL", "mqtt://HOST[:PORT], or mqtts://HOST[:PORT] for TLS", set_broker, 0 },
	{ "id", "BOX", "this box's name in topics (default: the host name)", set_id, 0 },
	{ "group", "NAME", "also take this group's messages; may be repeated", add_groups, 0 },
	{ "username", "NAME", "log in as this user (default: the id)", FIELD(username) },
	{ "password-file", "FILE", "log in with the password in this file", FIELD(password_file) },
	/* Without this, getopt reads --password as --password-file and an error quotes it. */
	{ "password", NULL, NULL, refuse_password, 0 },
	{ "ca-file", "FILE", "trust these authorities, not the system's", FIELD(ca_file) },
	{ "cert-file", "FILE", "present this client certificate", FIELD(cert_file) },
	{ "key-file", "FILE", "the client certificate's key", FIELD(key_file) },
	{ "discovery", "yes|no", "announce displays to Home Assistant (default: yes)",
	  set_discovery, 0 },
	{ "discovery-prefix", "NAME", "Home Assistant's (default: homeassistant)", set_prefix, 0 },
	{ "state-dir", "DIR", "remember what was seen in a folder under this", FIELD(state_dir) },
};

int settings_set(struct settings *settings, const char *key, const char *value, struct error *error)
{
	struct suggestion suggestion = { .typed = key };

	for (size_t i = 0; i < SETTING_COUNT; i++) {
		const struct setting *setting = &setting_table[i];
		int r;

		suggestion_offer(&suggestion, setting->key);
		if (strcmp(setting->key, key) != 0)
			continue;
		if (setting->parse)
			r = setting->parse(settings, value, error);
		else if (*value)
			r = set_string((char **)((char *)settings + setting->field), value, error);
		else
			r = error_set(error, EINVAL, "the value is missing");
		return r < 0 ? error_set(error, -r, "%s: %s", key, error->message) : 0;
	}
	if (suggestion_likely(&suggestion))
		return error_set(error, EINVAL, "unknown key \"%.64s\"; did you mean \"%s\"?", key,
		                 suggestion.best);
	return error_set(error, EINVAL, "unknown key \"%.64s\"; epdd-mqtt(8) lists the keys", key);
}

static int default_to_credential(char **path, const char *name, struct error *error)
{
	const char *folder = getenv("CREDENTIALS_DIRECTORY");
	char candidate[PATH_MAX];

	if (*path || !folder)
		return 0;
	snprintf(candidate, sizeof(candidate), "%s/%s", folder, name);
	return access(candidate, F_OK) < 0 ? 0 : set_string(path, candidate, error);
}

static int complete_login(struct settings *settings, struct error *error)
{
	CLEANUP(freep) uint8_t *data = NULL;
	size_t size;
	int r = default_to_credential(&settings->password_file, "epdd-mqtt.password", error);

	if (r < 0 || !settings->password_file)
		return r;
	r = file_read(settings->password_file, PASSWORD_MAX_BYTES, &data, &size, error);
	if (r < 0)
		return error_set(error, -r, "password-file: %s", error->message);
	/* The decoder's own message would give a byte of the password away. */
	if (text_decode(data, size, NULL, &settings->password, error) < 0)
		return error_set(error, EINVAL, "%s is not UTF-8; save it so",
		                 settings->password_file);
	settings->password[strcspn(settings->password, "\n")] = '\0';
	if (!settings->password[0])
		return error_set(error, EINVAL, "%s has no password on its first line",
		                 settings->password_file);
	return settings->username ? 0 : set_string(&settings->username, settings->id, error);
}

static int complete_tls(struct settings *settings, struct error *error)
{
	int r = settings->cert_file
	                ? default_to_credential(&settings->key_file, "epdd-mqtt.key", error)
	                : 0;
	const char *files[] = { settings->ca_file, settings->cert_file, settings->key_file };

	if (r < 0)
		return r;
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		if (files[i] && !settings->tls)
			return error_set(
				error, EINVAL,
				"certificates are for TLS; start the broker's address with mqtts://");
		if (files[i] && access(files[i], R_OK) < 0)
			return error_set(error, EINVAL, "cannot read %s: %s", files[i],
			                 strerror(errno));
	}
	if (!settings->cert_file != !settings->key_file)
		return error_set(error, EINVAL,
		                 "\"cert-file\" and \"key-file\" go together; give both");
	return 0;
}

/* An empty variable counts as unset. */
static const char *folder_from(const char *variable)
{
	const char *value = getenv(variable);

	return value && *value ? value : NULL;
}

static int complete_state_dir(struct settings *settings, struct error *error)
{
	const char *base =
		settings->state_dir ? settings->state_dir : folder_from("STATE_DIRECTORY");
	const char *below = "";
	char path[PATH_MAX];

	if (!base && (base = folder_from("XDG_STATE_HOME")))
		below = "/epdd-mqtt";
	if (!base && (base = folder_from("HOME")))
		below = "/.local/state/epdd-mqtt";
	if (!base)
		return error_set(error, EINVAL,
		                 "there is no home to keep state in; give --state-dir");
	snprintf(path, sizeof(path), "%s%s/%s", base, below, settings->id);
	return set_string(&settings->state_dir, path, error);
}

int settings_complete(struct settings *settings, struct error *error)
{
	char host[HOST_NAME_MAX + 1] = "";
	int r;

	if (!settings->id[0]) {
		gethostname(host, sizeof(host) - 1);
		if (set_id(settings, host, error) < 0)
			return error_set(error, EINVAL,
			                 "the host name is no good as the id, so give one: %s",
			                 error->message);
	}
	r = complete_login(settings, error);
	if (r >= 0)
		r = complete_tls(settings, error);
	return r < 0 ? r : complete_state_dir(settings, error);
}

void settings_finish(struct settings *settings)
{
	for (size_t i = 0; i < SETTING_COUNT; i++)
		if (!setting_table[i].parse)
			freep((char *)settings + setting_table[i].field);
	free(settings->broker);
	free(settings->host);
	free(settings->password);
}
