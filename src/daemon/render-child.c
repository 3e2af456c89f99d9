/* SPDX-License-Identifier: MIT */
/* Starts the render child, feeds it, and checks its answer. */
#include "daemon/render-child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sysinfo.h>
#include <sys/wait.h>

#include "common/file.h"

struct render_child {
	render_done done;
	void *context;
	sd_event_source *process, *output;
	struct timer timer;
	struct render_limits limits;
	bool timed_out;
	const struct palette *palette;
	size_t received;
	struct render_answer answer;
	struct frame *frame;
};

/*
 * A board's memory tells its speed well enough: a Pi Zero has 512 MB, and is some 30 times slower
 * than a PC. The children together may take two thirds of it. 20 s keeps within the 25 s after
 * which stock clients give up.
 */
struct render_limits render_limits_of_board(void)
{
	struct sysinfo system;
	const uint64_t mebibytes =
		sysinfo(&system) == 0 ? (uint64_t)system.totalram * system.mem_unit / MIB : 512;
	const unsigned children = mebibytes < 768 ? 1 : mebibytes < 3072 ? 2 : 4;
	const unsigned slowness = mebibytes < 768 ? 8 : mebibytes < 1536 ? 4 : 1;

	return (struct render_limits){
		.children = children,
		.memory = MIN_OF(1024, mebibytes * 2 / 3 / children) * MIB,
		.render_time = 15 * SECOND * slowness,
		.answer_time = 20 * SECOND * slowness,
	};
}

void render_child_free(struct render_child *child)
{
	timer_finish(&child->timer);
	sd_event_source_disable_unref(child->output);
	sd_event_source_disable_unref(child->process);
	frame_unref(child->frame);
	free(child);
}
DEFINE_CLEANUP(struct render_child *, render_child_free)

/* Reads no more than a whole answer, whatever the child writes. */
static void receive(struct render_child *child)
{
	const size_t header = sizeof(child->answer), total = header + frame_size(child->frame);
	const int fd = sd_event_source_get_io_fd(child->output);

	while (child->received < total) {
		const ssize_t count =
			child->received < header
				? read(fd, (uint8_t *)&child->answer + child->received,
		                       header - child->received)
				: read(fd, child->frame->inks + (child->received - header),
		                       total - child->received);

		if (count < 0 && errno == EAGAIN)
			return;
		if (count <= 0)
			break;
		child->received += (size_t)count;
	}
	sd_event_source_set_enabled(child->output, SD_EVENT_OFF);
}

static int on_output(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
	(void)source;
	(void)fd;
	(void)events;
	receive(userdata);
	return 0;
}

static void on_deadline(void *context)
{
	struct render_child *child = context;

	child->timed_out = true;
	sd_event_source_send_child_signal(child->process, SIGKILL, NULL, 0);
}

static int explain_signal(const struct render_child *child, int number, struct error *error)
{
	const uintmax_t mebibytes = child->limits.memory / MIB;

	if (child->timed_out || number == SIGXCPU)
		return error_set(
			error, ETIMEDOUT,
			"rendering took too long and was stopped (the limit is %ju s on this board); send something smaller or simpler",
			(uintmax_t)(child->limits.render_time / SECOND));
	if (number == SIGKILL)
		return error_set(
			error, ECHILD,
			"the renderer was killed, most likely because the board ran out of memory; send something smaller, or free some memory");
	if (number == SIGSYS)
		return error_set(
			error, ECHILD,
			"the renderer was stopped for a system call that it may not make; please report this with the file");
	/* Libraries abort when an allocation fails, so the two cannot be told apart. */
	return error_set(
		error, ECHILD,
		"the renderer crashed or ran out of memory (%s; it may use %ju MiB on this board); send something smaller or simpler",
		strsignal(number), mebibytes);
}

/* The child has read a stranger's file, so nothing that it says is taken on trust. */
static int judge(struct render_child *child, const siginfo_t *end, struct error *error)
{
	const struct render_answer *answer = &child->answer;
	const size_t pixels = frame_size(child->frame);

	if (end->si_code != CLD_EXITED)
		return explain_signal(child, end->si_status, error);
	if (end->si_status != 0 || child->received < sizeof(*answer))
		return error_set(
			error, ECHILD,
			"the renderer gave no answer (exit status %d); see the log of epdd",
			end->si_status);
	if (answer->status != 0)
		return error_set(error,
		                 answer->status == -EINVAL || answer->status == -EFBIG
		                         ? -answer->status
		                         : ECHILD,
		                 "%.*s", (int)sizeof(answer->error.message), answer->error.message);
	if (child->received != sizeof(*answer) + pixels ||
	    frame_find_stray_ink(child->frame, child->palette->count, true) != pixels)
		return error_set(
			error, ECHILD,
			"the renderer's answer is not a picture; restart epdd if it was just upgraded");
	warning_add(error, "%.*s", (int)sizeof(answer->warning.message), answer->warning.message);
	return 0;
}

static int on_exit_of_child(sd_event_source *source, const siginfo_t *end, void *userdata)
{
	struct render_child *child = userdata;
	struct error error = { "" };

	(void)source;
	receive(child);
	child->done(child->context, judge(child, end, &error), child->frame, &error);
	return 0;
}

/* A memory file takes the whole order at once, where a pipe would have the loop wait or poll. */
static int write_order(int fd, const struct render_job *job, const struct render_limits *limits)
{
	struct render_order order = {
		.magic = RENDER_MAGIC,
		.order_size = sizeof(order),
		.kind = job->kind,
		.width = job->width,
		.height = job->height,
		.memory_limit = limits->memory,
		.cpu_seconds = (unsigned)(limits->render_time / SECOND),
		.options = *job->options,
	};

	snprintf(order.palette, sizeof(order.palette), "%s", job->palette->name);

	int r = file_write_fd(fd, &order, sizeof(order));
	if (r == 0)
		r = file_write_fd(fd, job->content, job->content_size);
	return r == 0 && lseek(fd, 0, SEEK_SET) < 0 ? -errno : r;
}

static int spawn(pid_t *pid, char *program, int input, int output)
{
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	sigset_t none;

	sigemptyset(&none);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setsigmask(&attributes, &none);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
	posix_spawn_file_actions_init(&actions);

	int r = posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
	if (r == 0)
		r = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
	/* No device descriptor gets through, whatever flags a library opened it with. */
	if (r == 0)
		r = posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
	if (r == 0)
		r = posix_spawn(pid, program, &actions, &attributes, (char *[]){ program, NULL },
		                environ);
	posix_spawn_file_actions_destroy(&actions);
	posix_spawnattr_destroy(&attributes);
	return -r;
}

/* Returns the end of the pipe that the child writes to. */
static int open_output(struct render_child *child, sd_event *event)
{
	int ends[2];

	if (pipe2(ends, O_CLOEXEC) < 0)
		return -errno;
	fcntl(ends[0], F_SETFL, O_NONBLOCK);

	int r = sd_event_add_io(event, &child->output, ends[0], EPOLLIN, on_output, child);
	if (r < 0) {
		close(ends[0]);
		close(ends[1]);
		return r;
	}
	sd_event_source_set_io_fd_own(child->output, true);
	return ends[1];
}

static int launch(struct render_child *child, sd_event *event, char *program,
                  const struct render_job *job)
{
	CLEANUP(closep) int input = memfd_create("epdd-order", MFD_CLOEXEC);
	if (input < 0)
		return -errno;

	CLEANUP(closep) int output = open_output(child, event);
	pid_t pid = 0;
	int r = output < 0 ? output : write_order(input, job, &child->limits);
	if (r == 0)
		r = spawn(&pid, program, input, output);
	if (r < 0)
		return r;
	r = sd_event_add_child(event, &child->process, pid, WEXITED, on_exit_of_child, child);
	if (r >= 0)
		return sd_event_source_set_child_process_own(child->process, true);
	kill(pid, SIGKILL);
	waitpid(pid, NULL, 0);
	return r;
}

int render_child_start(struct render_child **child, sd_event *event, const struct render_job *job,
                       const struct render_limits *limits, uint64_t deadline, render_done done,
                       void *context, struct error *error)
{
	CLEANUP(freep) char *program = file_find_helper(RENDER_HELPER);
	CLEANUP(render_child_freep) struct render_child *fresh = calloc(1, sizeof(*fresh));

	if (!program || !fresh)
		return error_no_memory(error);
	*fresh = (struct render_child){
		.done = done,
		.context = context,
		.limits = *limits,
		.palette = job->palette,
		.frame = frame_new(job->width, job->height, INK_WHITE),
	};

	int r = fresh->frame ? timer_init(&fresh->timer, event, on_deadline, fresh) : -ENOMEM;
	if (r >= 0)
		r = launch(fresh, event, program, job);
	if (r < 0)
		return error_set(error, ECHILD, "cannot run %s: %s; check the installation",
		                 program, strerror(-r));
	timer_set(&fresh->timer, deadline);
	*child = TAKE(fresh);
	return 0;
}
