/* SPDX-License-Identifier: MIT */
/* `epdctl setup`: writes the config and starts the service. */
#include <libgen.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

#include "client/admin/choose-panel.h"
#include "client/admin/commands.h"
#include "client/admin/systemctl.h"
#include "common/file.h"
#include "config/config.h"

#define CONFIG_TEXT_SIZE 1024

static int choose_board(const struct invocation *invocation, const struct panel_model *model,
                        const char **board, struct error *error)
{
	const char *name = invocation->flags[FLAG_BOARD];

	if (!name)
		name = model->inky_ids[0] ? "inky" : wiring_board_names[0];

	int index = parse_choice(name, wiring_board_names, error);
	if (index < 0)
		return error_set(error, EINVAL, "--board: %s", error->message);
	*board = wiring_board_names[index];
	if (strcmp(*board, "none") == 0 && !invocation->flags[FLAG_SIMULATE])
		return error_set(error, EINVAL,
		                 "--board: for other wiring, run setup with --no-start and no "
		                 "--board, then set the lines in the config; see epdd.conf(5)");
	return 0;
}

static int compose(const struct invocation *invocation, const struct panel_model *model,
                   const char *board, char text[CONFIG_TEXT_SIZE], struct error *error)
{
	const char *const *flags = invocation->flags;
	CLEANUP(freep) struct config *parsed = NULL;
	char name[NAME_MAX_LENGTH + 1] = "main";
	unsigned degrees = 0;

	if (flags[FLAG_DISPLAY] && parse_name(flags[FLAG_DISPLAY], name, error) < 0)
		return error_set(error, EINVAL, "--display: %s", error->message);
	if (flags[FLAG_ROTATE] && parse_rotation(flags[FLAG_ROTATE], &degrees, error) < 0)
		return error_set(error, EINVAL, "--rotate: %s", error->message);

	snprintf(text, CONFIG_TEXT_SIZE,
	         "# \"man epdd.conf\" lists every key. After a change: sudo systemctl reload epdd\n"
	         "[display %s]\npanel = %s\nboard = %s\nrotate = %u\n%s",
	         name, model->name, board, degrees, flags[FLAG_SIMULATE] ? "simulate = yes\n" : "");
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
	     "  sudo epdctl doctor            finds the cause if nothing appears\n"
	     "  sudo usermod -aG epd $USER    lets you draw without sudo from your next login");
	return 0;
}

int run_setup(const struct invocation *invocation, struct error *error)
{
	const char *const *flags = invocation->flags;
	const char *path = flags[FLAG_CONFIG] ? flags[FLAG_CONFIG] : CONFIG_DEFAULT_PATH;
	const struct panel_model *model = NULL;
	char text[CONFIG_TEXT_SIZE];
	const char *board = NULL;

	int r = choose_panel(invocation, &model, error);
	if (r >= 0)
		r = choose_board(invocation, model, &board, error);
	if (r >= 0)
		r = compose(invocation, model, board, text, error);
	if (r >= 0)
		r = save(path, text, flags[FLAG_FORCE], error);
	if (r < 0)
		return r;

	printf("%s %s: %s, %ux%u, board %s.\n", r > 0 ? "Unchanged" : "Wrote", path, model->name,
	       model->width, model->height, board);
	return start(invocation, path, error);
}
