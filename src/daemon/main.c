/* SPDX-License-Identifier: MIT */
/* epdd's command line. */
#include <errno.h>
#include <getopt.h>
#include <limits.h>
#include <malloc.h>
#include <string.h>
#include <sysexits.h>

#include "common/log.h"
#include "daemon/hardware.h"
#include "daemon/service.h"

#define EXIT_USAGE 2

static const char usage[] =
	"Usage: epdd [--config FILE] [--state-dir DIR] [--user] [--debug]\n"
	"       epdd --simulate PANEL [--state-dir DIR] [--user] [--debug]\n"
	"       epdd --check | --power-off [--config FILE]\n"
	"\n"
	"Drives e-paper panels, and serves them on D-Bus as org.epdd.Epd1.\n"
	"\n"
	"  --config FILE     read this instead of " CONFIG_DEFAULT_PATH "\n"
	"  --state-dir DIR   keep the picture here instead of " EPDD_STATE_DIR "\n"
	"  --user            use the session bus instead of the system bus\n"
	"  --simulate PANEL  run one simulated panel, with no config file\n"
	"  --debug           log every job, decision and command to the panel\n"
	"  --check           check the config file and exit\n"
	"  --power-off       put every panel into deep sleep and exit\n"
	"  --version         print the version and exit\n"
	"  --help            print this and exit\n"
	"\n"
	"See epdd(8), epdd.conf(5) and epdctl(1).\n";

struct arguments {
	struct service_setup setup;
	const char *simulate;
	bool check, power_off, help, version;
};

static int read_arguments(int argc, char **argv, struct arguments *arguments)
{
	static const struct option flags[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "state-dir", required_argument, NULL, 'd' },
		{ "simulate", required_argument, NULL, 's' },
		{ "user", no_argument, NULL, 'u' },
		{ "debug", no_argument, NULL, 'g' },
		{ "check", no_argument, NULL, 'k' },
		{ "power-off", no_argument, NULL, 'p' },
		{ "version", no_argument, NULL, 'v' },
		{ "help", no_argument, NULL, 'h' },
		{ NULL, 0, NULL, 0 },
	};

	for (int flag; (flag = getopt_long(argc, argv, "h", flags, NULL)) != -1;) {
		if (flag == '?')
			return -EINVAL;
		if (flag == 'c')
			arguments->setup.config_path = optarg;
		if (flag == 'd')
			arguments->setup.state_folder = optarg;
		if (flag == 's')
			arguments->simulate = optarg;
		if (flag == 'g')
			log_set_debug(true);
		arguments->setup.user_bus |= flag == 'u';
		arguments->check |= flag == 'k';
		arguments->power_off |= flag == 'p';
		arguments->version |= flag == 'v';
		arguments->help |= flag == 'h';
	}
	if (optind < argc)
		log_error("unexpected argument \"%s\"; a config file goes after --config",
		          argv[optind]);
	else if (arguments->simulate && arguments->setup.config_path)
		log_error("--simulate takes the place of --config; give one of them");
	else if (arguments->setup.state_folder && !arguments->setup.state_folder[0])
		log_error("--state-dir needs the name of a folder");
	else
		return 0;
	return -EINVAL;
}

static const char *default_state_folder(bool user, char buffer[PATH_MAX])
{
	const char *managed = getenv("STATE_DIRECTORY");
	const char *xdg = getenv("XDG_STATE_HOME"), *home = getenv("HOME");

	if (managed && managed[0])
		return managed;
	if (user && xdg && xdg[0])
		snprintf(buffer, PATH_MAX, "%s/epdd", xdg);
	else if (user && home && home[0])
		snprintf(buffer, PATH_MAX, "%s/.local/state/epdd", home);
	else
		return EPDD_STATE_DIR;
	return buffer;
}

static int print_displays(const struct config *config)
{
	for (size_t i = 0; i < config->count; i++) {
		const struct display_config *display = &config->displays[i];
		const struct rect area = view_area(&display->view, display->model);

		printf("%s: %s, %ux%u, %s\n", display->name, display->model->name, area.width,
		       area.height, display->simulate ? "simulated" : display->wiring.spi);
	}
	return EXIT_SUCCESS;
}

/* A running daemon holds the lines, so this cannot disturb one. */
static int power_off(const struct config *config)
{
	/* Set by systemd for ExecStopPost=. A daemon that stopped as asked has done this itself. */
	const char *exit_status = getenv("EXIT_STATUS");
	int status = EXIT_SUCCESS;
	struct error error;

	if (exit_status && strcmp(exit_status, "0") == 0)
		return status;
	for (size_t i = 0; i < config->count; i++) {
		const struct display_config *display = &config->displays[i];

		if (!display->simulate && hardware_recover(display, &error) < 0) {
			log_error("%s: %s", display->name, error.message);
			status = EXIT_FAILURE;
		}
	}
	return status;
}

static int serve(const struct arguments *arguments, struct config *config)
{
	struct service_setup setup = arguments->setup;
	char folder[PATH_MAX];
	struct error error;

	if (!setup.state_folder && !arguments->simulate)
		setup.state_folder = default_state_folder(setup.user_bus, folder);
	/* Frames then go back to the kernel when freed, and threads share one heap. */
	mallopt(M_MMAP_THRESHOLD, 128 * KIB);
	mallopt(M_ARENA_MAX, 1);
	if (service_run(&setup, config, &error) == 0)
		return EXIT_SUCCESS;
	log_error("%s", error.message);
	return EXIT_FAILURE;
}

int main(int argc, char **argv)
{
	CLEANUP(freep) struct config *config = NULL;
	struct arguments arguments = { 0 };
	struct error error;

	if (read_arguments(argc, argv, &arguments) < 0) {
		log_error("try \"epdd --help\"");
		return EXIT_USAGE;
	}
	if (arguments.help || arguments.version) {
		fputs(arguments.help ? usage : "epdd " EPDD_VERSION "\n", stdout);
		return EXIT_SUCCESS;
	}
	if (!arguments.simulate && !arguments.setup.config_path)
		arguments.setup.config_path = CONFIG_DEFAULT_PATH;
	if ((arguments.simulate ? config_simulated(arguments.simulate, &config, &error)
	                        : config_load(arguments.setup.config_path, &config, &error)) < 0) {
		log_error("%s", error.message);
		return arguments.simulate ? EXIT_USAGE : EX_CONFIG;
	}
	if (arguments.check)
		return print_displays(config);
	if (arguments.power_off)
		return power_off(config);
	return serve(&arguments, TAKE(config));
}
