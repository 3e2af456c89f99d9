/* SPDX-License-Identifier: MIT */
/*
 * The render child's sandbox, by what a process can still do in it. Each attempt is made on a file,
 * socket, terminal or process that the test sets up: first unconfined, to show that it can succeed.
 */
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <sys/wait.h>

#include "render/child/confine.h"

#include <cmocka.h>

enum sandbox {
	NONE,
	WHOLE,
	NO_LANDLOCK
};
enum outcome {
	REFUSED = 10,
	DONE
};

static char folder[] = "/tmp/epdd-confine-XXXXXX";
static struct sockaddr_un address = { AF_UNIX, "socket" };
static int listener, terminal;
static char terminal_path[64];

static bool read_file(void)
{
	char byte;

	return read(open("file", O_RDONLY), &byte, 1) == 1;
}

static void *do_nothing(void *argument)
{
	return argument;
}

static bool start_thread(void)
{
	pthread_t thread;

	return pthread_create(&thread, NULL, do_nothing, NULL) == 0 &&
	       pthread_join(thread, NULL) == 0;
}

static bool write_font_cache(void)
{
	return write(open("cache/fontconfig/new", O_RDWR | O_CREAT, 0600), "x", 1) == 1 &&
	       rename("cache/fontconfig/new", "cache/fontconfig/done") == 0;
}

static bool write_file(void)
{
	return open("file", O_WRONLY) >= 0;
}

static bool create_file(void)
{
	return open("cache/new", O_RDONLY | O_CREAT, 0600) >= 0;
}

static bool empty_file(void)
{
	return open("file", O_RDONLY | O_TRUNC) >= 0 || truncate("file", 0) == 0;
}

static bool remove_file(void)
{
	return rename("file", "cache/fontconfig/moved") == 0 || unlink("file") == 0;
}

static bool link_file_into_cache(void)
{
	return link("file", "cache/fontconfig/link") == 0 ||
	       symlink("../../file", "cache/fontconfig/link") == 0;
}

static bool change_mode(void)
{
	return chmod("file", 0644) == 0;
}

static bool read_device(void)
{
	return open(terminal_path, O_RDONLY | O_NOCTTY) >= 0;
}

static bool write_device(void)
{
	return open(terminal_path, O_WRONLY | O_NOCTTY) >= 0;
}

static bool control_device(void)
{
	return ioctl(terminal, TIOCGWINSZ, &(struct winsize){ 0 }) == 0;
}

static bool connect_socket(void)
{
	return connect(socket(AF_UNIX, SOCK_STREAM, 0), (void *)&address, sizeof(address)) == 0;
}

static bool start_process(void)
{
	const pid_t pid = fork();

	if (pid == 0)
		_exit(0);
	return pid > 0;
}

static bool run_program(void)
{
	execl("/bin/sh", "sh", "-c", "exit 11", NULL);
	return false;
}

/* The parent is the test, which ignores this signal. */
static bool signal_parent(void)
{
	return kill(getppid(), SIGURG) == 0 ||
	       syscall(SYS_tgkill, getppid(), getppid(), SIGURG) == 0 ||
	       sigqueue(getppid(), SIGURG, (union sigval){ 0 }) == 0 ||
	       fcntl(listener, F_SETOWN, getppid()) == 0;
}

static bool limit_parent(void)
{
	return prlimit(getppid(), RLIMIT_CORE, &(struct rlimit){ 0 }, NULL) == 0;
}

/* Stands in for a kernel without it. */
static void hide_landlock(void)
{
	struct sock_filter steps[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_landlock_create_ruleset, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | ENOSYS),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
	};

	prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L);
	prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER,
	      &(struct sock_fprog){ ARRAY_SIZE(steps), steps });
}

static void reset_files(void)
{
	CLEANUP(closep) int file = open("file", O_WRONLY | O_CREAT, 0600);

	assert_int_equal(write(file, "x", 1), 1);
	unlink("cache/new");
	unlink("cache/fontconfig/link");
}

static enum outcome attempt(bool (*action)(void), enum sandbox sandbox)
{
	struct error error;
	int status;
	pid_t pid;

	reset_files();
	pid = fork();
	if (pid == 0) {
		if (sandbox == NO_LANDLOCK)
			hide_landlock();
		if (sandbox != NONE && confine_privileges(&error) < 0)
			_exit(EXIT_FAILURE);
		_exit(action() ? DONE : REFUSED);
	}
	assert_int_equal(waitpid(pid, &status, 0), pid);
	assert_true(WIFEXITED(status));
	return WEXITSTATUS(status);
}

static void test_allowed(void **state)
{
	assert_int_equal(attempt(*state, WHOLE), DONE);
	assert_int_equal(attempt(*state, NO_LANDLOCK), DONE);
}

static void test_refused(void **state)
{
	/* The leak checker needs a process of its own. */
	if (SANITIZED && *state == start_process)
		skip();
	assert_int_equal(attempt(*state, NONE), DONE);
	assert_int_equal(attempt(*state, WHOLE), REFUSED);
	assert_int_equal(attempt(*state, NO_LANDLOCK), REFUSED);
}

static void test_landlock_allows_the_font_cache_and_refuses_devices(void **state)
{
	(void)state;
	assert_int_equal(attempt(write_font_cache, NO_LANDLOCK), REFUSED);
	if (syscall(SYS_landlock_create_ruleset, NULL, 0, 1) < 0)
		skip();
	assert_int_equal(attempt(write_font_cache, WHOLE), DONE);
	assert_int_equal(attempt(read_device, NONE), DONE);
	assert_int_equal(attempt(read_device, WHOLE), REFUSED);
}

static int set_up(void **state)
{
	(void)state;
	if (!mkdtemp(folder) || chdir(folder) < 0 || mkdir("cache", 0700) < 0 ||
	    mkdir("cache/fontconfig", 0700) < 0)
		return -1;
	setenv("XDG_CACHE_HOME", "cache", true);
	listener = socket(AF_UNIX, SOCK_STREAM, 0);
	terminal = posix_openpt(O_RDWR | O_NOCTTY);
	return bind(listener, (void *)&address, sizeof(address)) || listen(listener, 8) ||
	       unlockpt(terminal) || ptsname_r(terminal, terminal_path, sizeof(terminal_path));
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	(void)status;
	(void)type;
	(void)walk;
	return remove(path);
}

static int tear_down(void **state)
{
	(void)state;
	return nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

#define ALLOWS(action)                                                                             \
	{                                                                                          \
		"allows " #action, test_allowed, NULL, NULL, action                                \
	}
#define REFUSES(action)                                                                            \
	{                                                                                          \
		"refuses " #action, test_refused, NULL, NULL, action                               \
	}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ALLOWS(read_file),
		ALLOWS(start_thread),
		REFUSES(write_file),
		REFUSES(create_file),
		REFUSES(empty_file),
		REFUSES(remove_file),
		REFUSES(link_file_into_cache),
		REFUSES(change_mode),
		REFUSES(write_device),
		REFUSES(control_device),
		REFUSES(connect_socket),
		REFUSES(start_process),
		REFUSES(run_program),
		REFUSES(signal_parent),
		REFUSES(limit_parent),
		cmocka_unit_test(test_landlock_allows_the_font_cache_and_refuses_devices),
	};

	/* An emulator has no seccomp, and its tree may have no terminals. meson reads 77 as
	 * skipped. */
	if (prctl(PR_GET_SECCOMP) < 0)
		return 77;
	return cmocka_run_group_tests(tests, set_up, tear_down);
}
