/* SPDX-License-Identifier: MIT */
/* `epdctl setup`: writes the config and starts the service. */
#include <libgen.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

#include "client/admin/choose-panel.h"
#include "client/admin/commands.h"
#include "client/admin/prompt.h"
#include "client/admin/systemctl.h"
#include "common/file.h"
#include "config/config.h"

#define CONFIG_TEXT_SIZE (PATH_MAX + 1024)

/* What goes into the config. */
struct plan {
	struct choice choice;
	char display[NAME_MAX_LENGTH + 1];
	const char *board;
	unsigned rotate, greys, vcom;
	bool simulate;
};

static int plan_board(const char *name, struct plan *plan, struct error *error)
{
	if (!name)
		name = plan->choice.said_adafruit ? "adafruit"
		                                  : wiring_maker(plan->choice.model->board);

	int index = parse_choice(name, wiring_board_names, error);
	if (index < 0)
		return error_set(error, EINVAL, "--board: %s", error->message);
	plan->board = wiring_board_names[index];
	if (strcmp(plan->board, "none") == 0 && !plan->simulate)
		return error_set(error, EINVAL,
		                 "--board: for other wiring, run setup with --no-start and no "
		                 "--board, then set the lines in the config; see epdd.conf(5)");
	return 0;
}

/* Adafruit mounts the 2.13-inch glass of its bonnets half a turn from how Waveshare does. */
static bool is_bonnet(const struct plan *plan)
{
	return strcmp(plan->board, "adafruit") == 0 && plan->choice.model->width == 250 &&
	       plan->choice.model->height == 122;
}

static int plan_vcom(const char *given, struct plan *plan, struct error *error)
{
	char answer[ANSWER_SIZE];

	if (given && vcom_parse(given, &plan->vcom, error) < 0)
		return error_set(error, EINVAL, "--vcom: %s", error->message);
	if (given || plan->simulate || !vcom_is_needed(plan->choice.model))
		return 0;
	if (!isatty(STDIN_FILENO))
		return error_set(error, EINVAL, "%s needs --vcom; " VCOM_ADVICE,
		                 plan->choice.model->name);
	puts("This panel needs its VCOM voltage, which is printed on its flat cable. Each panel\nhas its own, and a wrong one harms the glass.");
	for (;;) {
		const int r = prompt_line("VCOM, with its minus sign: ", answer, error);

		if (r < 0 || vcom_parse(answer, &plan->vcom, error) >= 0)
			return r;
		puts(error->message);
	}
}

static int make_plan(const struct invocation *invocation, struct plan *plan, struct error *error)
{
	const char *const *flags = invocation->flags;

	*plan = (struct plan){ .display = "main", .simulate = flags[FLAG_SIMULATE] };
	if (flags[FLAG_DISPLAY] && parse_name(flags[FLAG_DISPLAY], plan->display, error) < 0)
		return error_set(error, EINVAL, "--display: %s", error->message);
	if (flags[FLAG_ROTATE] && parse_rotation(flags[FLAG_ROTATE], &plan->rotate, error) < 0)
		return error_set(error, EINVAL, "--rotate: %s", error->message);
	if (flags[FLAG_GREYS] &&
	    parse_unsigned(flags[FLAG_GREYS], 2, PALETTE_MAX_INKS, &plan->greys, error) < 0)
		return error_set(error, EINVAL, "--greys: %s", error->message);

	int r = choose_panel(invocation, &plan->choice, error);
	if (r >= 0)
		r = plan_board(flags[FLAG_BOARD], plan, error);
	if (r < 0)
		return r;
	if (!flags[FLAG_ROTATE] && is_bonnet(plan))
		plan->rotate = 180;
	return plan_vcom(flags[FLAG_VCOM], plan, error);
}

static int write_panel(FILE *out, const struct choice *choice, struct error *error)
{
	CLEANUP(freep) char *path = choice->path ? realpath(choice->path, NULL) : NULL;

	if (!choice->path) {
		fprintf(out, "panel = %s\n", choice->model->name);
		return 0;
	}
	if (!path || strpbrk(path, "\"\r\n"))
		return error_set(error, EINVAL,
		                 "%s cannot be named in a config; copy it to " EPDD_CONFIG_DIR
		                 "/panels/",
		                 choice->path);
	fprintf(out, "panel = \"%s\"\n", path);
	puts("The service cannot read files in /home or /tmp; its place for them is " EPDD_CONFIG_DIR
	     "/panels/.");
	return 0;
}

static int compose(const struct plan *plan, char text[CONFIG_TEXT_SIZE], struct error *error)
{
	CLEANUP(fclosep) FILE *out = fmemopen(text, CONFIG_TEXT_SIZE, "w");
	CLEANUP(freep) struct config *parsed = NULL;

	if (!out)
		return error_no_memory(error);
	fprintf(out,
	        "# \"man epdd.conf\" lists every key. After a change: sudo systemctl reload epdd\n[display %s]\n",
	        plan->display);
	if (write_panel(out, &plan->choice, error) < 0)
		return -EINVAL;
	fprintf(out, "board = %s\nrotate = %u\n", plan->board, plan->rotate);
	if (plan->greys)
		fprintf(out, "greys = %u\n", plan->greys);
	if (plan->vcom)
		fprintf(out, "vcom = -%.*f\n", plan->vcom % 10 ? 3 : 2, plan->vcom / 1e3);
	if (plan->simulate)
		fputs("simulate = yes\n", out);
	fflush(out);
	return config_parse("the new config", (const uint8_t *)text, strlen(text), &parsed, error);
}

/* Returns 1 if the file already holds just this text. */
static int make_way(const char *path, const char *text, bool force, struct error *error)
{
	CLEANUP(freep) uint8_t *old = NULL;
	char backup[PATH_MAX];
	size_t size = 0;

	int r = file_read(path, CONFIG_MAX_BYTES, &old, &size, error);
	if (r < 0)
		return r == -ENOENT ? 0 : r;
	if (size == strlen(text) && memcmp(old, text, size) == 0)
		return 1;
	if (!force)
		return error_set(error, EINVAL,
		                 "%s already exists; edit it, or replace it with --force", path);

	snprintf(backup, sizeof(backup), "%s.old", path);
	r = file_write(backup, old, size, true, error);
	if (r >= 0)
		printf("Kept the old config as %s.\n", backup);
	return r;
}

static int write_config(const char *path, const char *text, struct error *error)
{
	char folder[PATH_MAX];

	/* The service reads it as its own user, however strict root's umask is. */
	umask(022);
	snprintf(folder, sizeof(folder), "%s", path);
	if (mkdir(dirname(folder), 0755) < 0 && errno != EEXIST)
		return error_set(error, errno, "cannot create %s: %s", folder, strerror(errno));
	return file_write(path, text, strlen(text), true, error);
}

static int save(const char *path, const char *text, bool force, struct error *error)
{
	int r = make_way(path, text, force, error);

	if (r == 0)
		r = write_config(path, text, error);
	if (r == -EACCES)
		return error_set(error, EACCES, "%s; run this with sudo", error->message);
	return r;
}

static int start(const struct invocation *invocation, const char *path, struct error *error)
{
	bool usual_path = strcmp(path, CONFIG_DEFAULT_PATH) == 0;
	bool wanted =
		!invocation->flags[FLAG_NO_START] && (usual_path || invocation->flags[FLAG_START]);

	int r = wanted ? systemctl_restart_epdd(error) : 0;
	if (r < 0)
		return r;
	if (r > 0)
		puts("Started epdd.service, which now also starts at boot.");
	else if (!wanted && usual_path)
		puts("Start the service with: sudo systemctl enable --now epdd");
	else
		printf("%sStart the daemon with: epdd --config %s\n",
		       wanted ? "systemd is not running here. " : "", path);

	puts("\nNext:\n"
	     "  sudo epdctl test-card         shows orientation, edges and inks\n"
	     "  sudo epdctl verify            tries every mode with you, and mends the config\n"
	     "  sudo epdctl doctor            finds the cause if nothing appears\n"
	     "  sudo usermod -aG epd $USER    lets you draw without sudo from your next login");
	return 0;
}

int run_setup(const struct invocation *invocation, struct error *error)
{
	const char *const *flags = invocation->flags;
	const char *path = flags[FLAG_CONFIG] ? flags[FLAG_CONFIG] : CONFIG_DEFAULT_PATH;
	char text[CONFIG_TEXT_SIZE];
	struct plan plan;

	int r = make_plan(invocation, &plan, error);
	if (r >= 0)
		r = compose(&plan, text, error);
	if (r >= 0)
		r = save(path, text, flags[FLAG_FORCE], error);
	if (r < 0)
		return r;

	const struct panel_model *model = plan.choice.model;
	printf("%s %s: %s, %ux%u, board %s.\n", r > 0 ? "Unchanged" : "Wrote", path, model->name,
	       model->width, model->height, plan.board);
	if (!plan.simulate && wiring_needs_overlay(model->board))
		puts("This panel needs both chip selects as plain GPIOs: add dtoverlay=spi0-0cs to\n/boot/firmware/config.txt and reboot, unless that is done.");
	return start(invocation, path, error);
}
