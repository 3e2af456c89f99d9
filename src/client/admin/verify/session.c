/* SPDX-License-Identifier: MIT */
/*
 * Puts the cards of `epdctl verify` on the glass. They lie in one layer above the scene, so nothing
 * is lost. The layer goes at the end, on a signal, or at worst when it expires.
 */
#include "client/admin/verify/session.h"

#include <assert.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>

#include "client/admin/prompt.h"
#include "client/bus/job.h"

#define LAYER "epdctl-verify"
#define TOP_Z "1000000"
/* How long a card stays, beyond the panel's rest, for someone who has yet to answer. */
#define ANSWER_TIME (15 * MINUTE)

static const int ending_signals[] = { SIGHUP, SIGINT, SIGPIPE, SIGTERM };

/* A signal handler cannot use the bus, so it runs this command. */
static const char *remove_command[] = { "epdctl",    "remove", LAYER, "--no-wait", "--mode=full",
	                                "--display", NULL,     NULL,  NULL };

static void remove_layer_and_die(int signal_number)
{
	const pid_t child = fork();

	if (child == 0) {
		/* Its output is only the job's id. */
		dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
		execv("/proc/self/exe", (char **)remove_command);
		_exit(EXIT_FAILURE);
	}
	if (child > 0)
		waitpid(child, NULL, 0);
	signal(signal_number, SIG_DFL);
	raise(signal_number);
}

static void set_covered(struct session *session, bool covered)
{
	session->covered = covered;
	remove_command[ARRAY_SIZE(remove_command) - 3] = session->info.name;
	remove_command[ARRAY_SIZE(remove_command) - 2] = session->remote->user ? "--user" : NULL;
	for (size_t i = 0; i < ARRAY_SIZE(ending_signals); i++)
		signal(ending_signals[i], covered ? remove_layer_and_die : SIG_DFL);
}

/* Remedies are worked out from the config, so it must be the one that the daemon runs with. */
static bool describes(const struct display_config *display, const struct display_info *info)
{
	const struct rect area = view_area(&display->view, display->model);

	return strcmp(display->model->name, info->panel) == 0 && area.width == info->width &&
	       area.height == info->height &&
	       display->model->palette->count == info->palette->count &&
	       (display->simulate != SIMULATE_NO) == (bool)info->simulated;
}

static int load_config(struct session *session, struct error *error)
{
	int r = config_load(session->config_path, &session->config, error);

	if (r == -ENOENT) {
		printf("There is no %s, so remedies can only be named. If epdd runs with\nanother config, give it with --config.\n\n",
		       session->config_path);
		r = config_simulated(session->info.panel, &session->config, error);
		if (r >= 0)
			session->display = &session->config->displays[0];
		return r;
	}
	if (r < 0)
		return r;
	session->configured = true;
	session->display = config_find(session->config, session->info.name);
	if (!session->display || !describes(session->display, &session->info))
		return error_set(
			error, EINVAL,
			"epdd runs display \"%s\" with other settings than %s; run \"sudo systemctl reload epdd\", or name its config with --config",
			session->info.name, session->config_path);
	return 0;
}

int session_open(struct session *session, const struct invocation *invocation, struct error *error)
{
	const char *path = invocation->flags[FLAG_CONFIG];

	session->config_path = path ? path : CONFIG_DEFAULT_PATH;
	session->timeout = invocation->timeout;

	int r = remote_open(invocation, &session->remote, error);
	if (r >= 0)
		r = display_info_get(session->remote, &session->info, error);
	if (r >= 0)
		r = load_config(session, error);
	if (r >= 0)
		session->modes = session->display->rules.full_after ? session->info.modes
		                                                    : MODE_BIT(MODE_FULL);
	return r;
}

void session_finish(struct session *session)
{
	display_info_finish(&session->info);
	remote_free(session->remote);
	free(session->config);
}

static int await(const struct session *session, const struct job *job, struct error *error)
{
	CLEANUP(job_result_finish) struct job_result result = { 0 };

	return job_wait(session->remote, job, session->timeout, &result, error);
}

static int measure(struct session *session, const struct frame *card, enum mode mode,
                   struct error *error)
{
	CLEANUP(display_info_finish) struct display_info info = { 0 };
	CLEANUP(frame_unrefp) struct frame *shown = NULL;
	const struct panel_model *model = session->display->model;

	int r = display_info_get(session->remote, &info, error);
	if (r >= 0)
		r = remote_snapshot(session->remote, &shown, error);
	if (r < 0)
		return r;
	if (!frame_equal(shown, card))
		return error_set(
			error, EBUSY,
			"another program has drawn over the card; stop it, and run this again");
	session->busy = info.last_busy;
	session->expected_busy =
		model->waveform[panel_shows_greys(model, card) && model->waveform[MODE_GREY]
	                                ? MODE_GREY
	                                : mode];
	return 0;
}

int session_show(struct session *session, const struct frame *card, enum mode mode,
                 struct error *error)
{
	CLEANUP(job_result_finish) struct job_result result = { 0 };
	char expire[32];
	struct job job;
	const struct job_option options[] = {
		{ "layer", LAYER },           { "z", TOP_Z },    { "expire", expire },
		{ "mode", mode_names[mode] }, { "merge", "no" }, { 0 },
	};

	snprintf(expire, sizeof(expire), "%" PRIu64,
	         (ANSWER_TIME + session->display->rules.min_interval) / SECOND);
	fflush(stdout);

	int r = job_send_pixels(session->remote, card, options, &job, error);
	if (r < 0)
		return r;
	set_covered(session, true);
	r = job_wait(session->remote, &job, session->timeout, &result, error);
	if (r < 0)
		return r;

	const int used = parse_choice(result.mode, mode_names, error);
	if (used < 0)
		return error_set(
			error, EBUSY,
			"the card was not drawn (%s); is another \"epdctl verify\" running?",
			result.reason);
	if (used != (int)mode)
		printf("That refresh was %s (%s).\n", result.mode, result.reason);
	r = measure(session, card, (enum mode)used, error);
	return r < 0 ? r : used;
}

int session_sleep(struct session *session, struct error *error)
{
	struct job job;
	int r = job_send(session->remote, "Sleep", NULL, NULL, &job, error);

	return r < 0 ? r : await(session, &job, error);
}

int session_restore(struct session *session, bool wait, struct error *error)
{
	/* Full, because the quicker modes may just have proved not to work. */
	static const struct job_option options[] = { { "mode", "full" }, { 0 } };
	struct job job;

	if (!session->covered)
		return 0;
	puts("\nPutting back what the panel showed.");
	fflush(stdout);

	int r = job_send(session->remote, "Remove", LAYER, options, &job, error);
	set_covered(session, false);
	return r < 0 || !wait ? r : await(session, &job, error);
}

void session_note(struct session *session, const char *name, const char *verdict)
{
	assert(session->line_count < REPORT_LINES_MAX);
	session->lines[session->line_count++] =
		(struct report_line){ name, verdict, session->busy, session->expected_busy };
	session->busy = session->expected_busy = 0;
}

int session_check(struct session *session, const char *name, const char *question,
                  struct error *error)
{
	const int yes = prompt_yes(error, "%s", question);

	session_note(session, name, yes < 0 ? "no answer" : yes ? "yes" : "NO");
	session->imperfect |= yes != 1;
	return yes;
}
