/* SPDX-License-Identifier: MIT */
/* Reads the config file, and then the flags over it. */
#include <errno.h>
#include <getopt.h>
#include <string.h>
#include <strings.h>

#include "common/file.h"
#include "common/ini-file.h"
#include "mqtt/settings.h"

#define CONFIG_PATH EPDD_CONFIG_DIR "/mqtt.conf"
#define CONFIG_MAX_BYTES (64 * KIB)

/* The flag for setting_table[i] is FLAG_SETTING + i. */
enum flag {
	FLAG_HELP = 'h',
	FLAG_VERSION = 256,
	FLAG_CONFIG,
	FLAG_CHECK,
	FLAG_USER,
	FLAG_SETTING,
};

static int next_flag(int argc, char **argv)
{
	struct option flags[SETTING_COUNT + 6] = {
		[SETTING_COUNT] = { "help", no_argument, NULL, FLAG_HELP },
		{ "version", no_argument, NULL, FLAG_VERSION },
		{ "config", required_argument, NULL, FLAG_CONFIG },
		{ "check", no_argument, NULL, FLAG_CHECK },
		{ "user", no_argument, NULL, FLAG_USER },
	};

	for (int i = 0; i < SETTING_COUNT; i++)
		flags[i] = (struct option){ setting_table[i].key, required_argument, NULL,
			                    FLAG_SETTING + i };
	return getopt_long(argc, argv, ":h", flags, NULL);
}

static int print_help(void)
{
	puts("Usage: epdd-mqtt --broker mqtt://HOST[:PORT] [--id BOX] [--group NAME]... [OPTION]...\n"
	     "       epdd-mqtt [--config FILE] [OPTION]...\n"
	     "Shows what is published to epdd/BOX/DISPLAY/text, image, qr and command on epdd.\n");
	for (const struct setting *s = setting_table; s < setting_table + SETTING_COUNT; s++)
		if (s->help)
			printf("  --%s %-*s %s\n", s->key, 22 - (int)strlen(s->key), s->argument,
			       s->help);
	puts("  --config FILE             read the keys above from here (default: " CONFIG_PATH
	     ")\n"
	     "  --user                    find epdd on the session bus\n"
	     "  --check                   print the settings and exit\n"
	     "  --help, --version");
	return 0;
}

static int print_settings(const struct settings *settings)
{
	printf("host: %s\nport: %u\ntls: %s\nid: %s\n", settings->host, settings->port,
	       settings->tls ? "yes" : "no", settings->id);
	for (unsigned i = 0; i < settings->group_count; i++)
		printf("group: %s\n", settings->groups[i]);
	for (const struct setting *s = setting_table; s < setting_table + SETTING_COUNT; s++) {
		char *const *value = (char *const *)((const char *)settings + s->field);

		if (!s->parse && *value)
			printf("%s: %s\n", s->key, *value);
	}
	printf("discovery: %s\n", settings->discovery ? settings->discovery_prefix : "no");
	return 0;
}

static int on_entry(const struct ini_entry *entry, void *settings, struct error *error)
{
	if (entry->key)
		return settings_set(settings, entry->key, entry->value, error);
	if (strcasecmp(entry->section, "mqtt") != 0)
		return error_set(error, EINVAL, "unknown section [%s]; the only one is [mqtt]",
		                 entry->section);
	return 0;
}

static int read_config(struct settings *settings, const char *path, struct error *error)
{
	CLEANUP(freep) uint8_t *data = NULL;
	size_t size;
	int r = file_read(path, CONFIG_MAX_BYTES, &data, &size, error);

	if (r == -ENOENT)
		return error_set(error, ENOENT, "there is no %s; write it, or give --broker", path);
	return r < 0 ? r : ini_file_parse(path, data, size, on_entry, settings, error);
}

static int apply_flags(struct settings *settings, int argc, char **argv, struct error *error)
{
	int flag, r = 0;

	optind = 0;
	while (r >= 0 && (flag = next_flag(argc, argv)) >= 0)
		if (flag >= FLAG_SETTING)
			r = settings_set(settings, setting_table[flag - FLAG_SETTING].key, optarg,
			                 error);
	if (r >= 0 && optind < argc)
		return error_set(error, EINVAL,
		                 "every argument needs a flag before it; see --help");
	return r;
}

/* Quotes the flag alone, as what follows it may be a password. */
static int refuse_flag(int flag, const char *typed, struct error *error)
{
	if (flag == '?' && optopt > 0 && optopt < FLAG_VERSION)
		return error_set(error, EINVAL, "unknown flag -%c; see --help", optopt);
	return error_set(error, EINVAL, "%s %.*s; see --help",
	                 flag == ':' ? "a value must follow" : "unknown flag",
	                 (int)strcspn(typed, "="), typed);
}

int settings_load(struct settings *settings, int argc, char **argv, struct error *error)
{
	const char *config = NULL;
	bool check = false, broker_given = false;
	int flag, r = 0;

	*settings = (struct settings){ .discovery = true, .discovery_prefix = "homeassistant" };
	optind = 0;
	while ((flag = next_flag(argc, argv)) >= 0) {
		if (flag == '?' || flag == ':')
			return refuse_flag(flag, argv[optind - 1], error);
		if (flag == FLAG_HELP)
			return print_help();
		if (flag == FLAG_VERSION) {
			puts("epdd-mqtt " EPDD_VERSION);
			return 0;
		}
		config = flag == FLAG_CONFIG ? optarg : config;
		check |= flag == FLAG_CHECK;
		settings->user_bus |= flag == FLAG_USER;
		broker_given |= flag >= FLAG_SETTING &&
		                strcmp(setting_table[flag - FLAG_SETTING].key, "broker") == 0;
	}

	if (!config && !broker_given)
		config = CONFIG_PATH;
	if (config)
		r = read_config(settings, config, error);
	if (r >= 0)
		r = apply_flags(settings, argc, argv, error);
	if (r >= 0 && !settings->broker)
		r = error_set(error, EINVAL, "%s names no broker; add \"broker = mqtt://HOST\"",
		              config);
	if (r >= 0)
		r = settings_complete(settings, error);
	if (r < 0)
		return r;
	return check ? print_settings(settings) : 1;
}
