/* SPDX-License-Identifier: MIT */
/*
 * The render child's limits and sandbox. Seccomp decides which system calls exist, but cannot see
 * paths. Landlock sees paths, but many boards' kernels lack it. So seccomp lets a file be opened
 * for writing only where Landlock has narrowed that to the font cache.
 */
#include "render/child/confine.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/landlock.h>
#include <malloc.h>
#include <pthread.h>
#include <sched.h>
#include <seccomp.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>

#include "common/file.h"
#include "common/log.h"

/* Libraries and fonts take address space, but no memory that the kernel cannot take back. */
#define MAPPED_FILES_BYTES (768 * MIB)
/* A stack counts in full against the limit, and glibc's 8 MiB add up in a video decoder. */
#define THREAD_STACK_BYTES (2 * MIB)

/* All the rights of Landlock's first version. Seccomp covers those that came later. */
#define ACCESS_ALL ((LANDLOCK_ACCESS_FS_MAKE_SYM << 1) - 1)
#define ACCESS_READ (LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_READ_DIR)
#define ACCESS_CACHE                                                                               \
	(ACCESS_READ | LANDLOCK_ACCESS_FS_WRITE_FILE | LANDLOCK_ACCESS_FS_MAKE_REG |               \
	 LANDLOCK_ACCESS_FS_REMOVE_FILE)

DEFINE_CLEANUP(DIR *, closedir)
DEFINE_CLEANUP(scmp_filter_ctx, seccomp_release)

/* By name, for every architecture. Those that this one lacks are passed over. */
static const char allowed_calls[] =
	/* Memory */
	"brk mmap mmap2 munmap mremap mprotect madvise membarrier cacheflush "
	/* Descriptors that are open */
	"read readv pread64 write writev lseek _llseek close dup dup2 dup3 pipe pipe2 eventfd2 "
	"poll ppoll ppoll_time64 fadvise64 fadvise64_64 arm_fadvise64_64 "
	/* Looking at files */
	"access faccessat faccessat2 stat stat64 lstat lstat64 fstat fstat64 fstatat64 newfstatat "
	"statx statfs statfs64 fstatfs fstatfs64 getdents getdents64 readlink readlinkat getcwd "
	/* Threads */
	"futex futex_time64 set_robust_list set_tid_address set_tls rseq sched_yield "
	"sched_getaffinity sched_getattr sched_getparam sched_getscheduler sched_get_priority_max "
	"sched_get_priority_min getpriority getcpu exit exit_group "
	/* Its own signals */
	"rt_sigaction rt_sigprocmask rt_sigreturn sigreturn sigaltstack restart_syscall "
	/* Time and identity */
	"clock_gettime clock_gettime64 clock_getres clock_getres_time64 gettimeofday time "
	"nanosleep clock_nanosleep clock_nanosleep_time64 getrandom getpid getppid gettid getuid "
	"getuid32 geteuid geteuid32 getgid getgid32 getegid getegid32 getresuid getresuid32 "
	"getresgid getresgid32 getrlimit ugetrlimit getrusage uname sysinfo riscv_hwprobe";

/* Fontconfig writes a cache file under a lock file and renames it into place. */
static const char font_cache_calls[] = "link linkat rename renameat renameat2 unlink unlinkat";

/* The leak checker stops the threads from a process of its own. */
static const char sanitizer_calls[] = "clone ptrace prctl wait4 waitpid";

/* A lower limit from the parent stays. */
static int lower_limit(int resource, uint64_t soft, uint64_t hard)
{
	struct rlimit limit;

	if (getrlimit((unsigned)resource, &limit) < 0)
		return -errno;
	limit.rlim_cur = (rlim_t)MIN_OF(limit.rlim_cur, soft);
	limit.rlim_max = (rlim_t)MIN_OF(limit.rlim_max, hard);
	return setrlimit((unsigned)resource, &limit) < 0 ? -errno : 0;
}

static int limit_memory(uint64_t bytes)
{
	const int r = lower_limit(RLIMIT_DATA, bytes, bytes);
	pthread_attr_t attributes;

	/* Each library thread would reserve 64 MiB for an arena of its own. */
	mallopt(M_ARENA_MAX, 1);
	if (pthread_attr_init(&attributes) == 0) {
		pthread_attr_setstacksize(&attributes, THREAD_STACK_BYTES);
		pthread_setattr_default_np(&attributes);
		pthread_attr_destroy(&attributes);
	}
	bytes += MAPPED_FILES_BYTES;
	return r < 0 ? r : lower_limit(RLIMIT_AS, bytes, bytes);
}

int confine_resources(uint64_t memory_bytes, unsigned cpu_seconds, struct error *error)
{
	CLEANUP(closep) int score = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);
	int r = lower_limit(RLIMIT_CORE, 0, 0);

	if (score < 0 || file_write_fd(score, "1000", 4) < 0)
		log_debug("epdd-render cannot raise its OOM score: %s", strerror(errno));
	/* SIGXCPU at the soft limit tells the daemon why. SIGKILL follows at the hard one. */
	if (r == 0)
		r = lower_limit(RLIMIT_CPU, cpu_seconds, cpu_seconds + UINT64_C(1));
	if (r == 0 && !SANITIZED)
		r = limit_memory(memory_bytes);
	return r < 0 ? error_set(error, -r, "epdd-render cannot limit itself: %s", strerror(-r))
	             : 0;
}

/* A path that is missing, or of the wrong type for `access`, grants nothing. */
static void grant(int ruleset, int folder, const char *path, int flags, uint64_t access)
{
	CLEANUP(closep) int fd = openat(folder, path, O_PATH | O_CLOEXEC | flags);
	const struct landlock_path_beneath_attr rule = { .allowed_access = access,
		                                         .parent_fd = fd };

	if (fd >= 0)
		syscall(SYS_landlock_add_rule, ruleset, LANDLOCK_RULE_PATH_BENEATH, &rule, 0);
}

/* Fonts and libraries may be anywhere, and Landlock has no way to say "all but /dev". */
static void grant_reading(int ruleset)
{
	CLEANUP(closedirp) DIR *root = opendir("/");

	for (const struct dirent *entry; root && (entry = readdir(root));)
		if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0 &&
		    strcmp(entry->d_name, "dev") != 0)
			grant(ruleset, dirfd(root), entry->d_name, O_NOFOLLOW | O_DIRECTORY,
			      ACCESS_READ);
	/* Ordinary files, such as a build folder, may lie here. */
	grant(ruleset, AT_FDCWD, "/dev/shm", O_DIRECTORY, ACCESS_READ);
}

static void grant_font_cache(int ruleset)
{
	const char *cache = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
	const bool has_cache = cache && cache[0];
	CLEANUP(freep) char *folder = NULL;

	if (!has_cache && !home)
		return;
	if (asprintf(&folder, "%s%s/fontconfig", has_cache ? cache : home,
	             has_cache ? "" : "/.cache") < 0) {
		folder = NULL;
		return;
	}
	file_make_folder(folder);
	grant(ruleset, AT_FDCWD, folder, O_NOFOLLOW | O_DIRECTORY, ACCESS_CACHE);
}

/* False where the kernel has no Landlock. */
static bool restrict_paths(void)
{
	const struct landlock_ruleset_attr handled = { .handled_access_fs = ACCESS_ALL };
	CLEANUP(closep)
	int ruleset = (int)syscall(SYS_landlock_create_ruleset, &handled, sizeof(handled), 0);

	if (ruleset >= 0) {
		grant_reading(ruleset);
		grant_font_cache(ruleset);
		if (syscall(SYS_landlock_restrict_self, ruleset, 0) == 0)
			return true;
	}
	log_debug("epdd-render runs without Landlock: %s", strerror(errno));
	return false;
}

/* Allows the calls in a list of names, where `condition` holds if there is one. */
static int allow(scmp_filter_ctx filter, const char *names, const struct scmp_arg_cmp *condition)
{
	char name[32];
	int r = 0;

	for (int length; r == 0 && sscanf(names, "%31s%n", name, &length) == 1; names += length) {
		const int call = seccomp_syscall_resolve_name(name);

		if (call >= 0)
			r = seccomp_rule_add_array(filter, SCMP_ACT_ALLOW, call, condition ? 1 : 0,
			                           condition);
	}
	return r;
}

static int allow_some_arguments(scmp_filter_ctx filter, bool writing)
{
	/* O_TRUNC empties even a file opened for reading, and Landlock minds only from Linux 6.2.
	 */
	const unsigned refused_flags = O_TRUNC | (writing ? 0 : O_ACCMODE | O_CREAT);
	const struct {
		const char *names;
		struct scmp_arg_cmp condition;
	} rules[] = {
		{ "open", { 1, SCMP_CMP_MASKED_EQ, refused_flags, 0 } },
		{ "openat", { 2, SCMP_CMP_MASKED_EQ, refused_flags, 0 } },
		/* Threads, but no processes. clone3() hides its flags, so glibc falls back on this.
		 */
		{ "clone", { 0, SCMP_CMP_MASKED_EQ, CLONE_THREAD, CLONE_THREAD } },
		/* For abort(). */
		{ "tgkill", { 0, SCMP_CMP_EQ, (unsigned)getpid(), 0 } },
		/* Reading limits, but not setting them. */
		{ "prlimit64", { 2, SCMP_CMP_EQ, 0, 0 } },
		{ "prctl", { 0, SCMP_CMP_EQ, PR_SET_NAME, 0 } },
		{ "prctl", { 0, SCMP_CMP_EQ, PR_GET_NAME, 0 } },
		/* Copying and flags. Not F_SETOWN, which would have the kernel signal others. */
		{ "fcntl fcntl64", { 1, SCMP_CMP_LE, F_SETFL, 0 } },
		{ "fcntl fcntl64", { 1, SCMP_CMP_EQ, F_DUPFD_CLOEXEC, 0 } },
	};
	int r = 0;

	for (size_t i = 0; r == 0 && i < ARRAY_SIZE(rules); i++)
		r = allow(filter, rules[i].names, &rules[i].condition);
	return r;
}

static int restrict_calls(bool writing)
{
	/* Newer libraries try newer calls, and fall back on the old ones only after ENOSYS. */
	CLEANUP(seccomp_releasep) scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ERRNO(ENOSYS));
	int r = filter ? seccomp_attr_set(filter, SCMP_FLTATR_API_SYSRAWRC, true) : -ENOMEM;

	if (r == 0)
		r = allow(filter, allowed_calls, NULL);
	if (r == 0)
		r = allow_some_arguments(filter, writing);
	if (r == 0 && writing)
		r = allow(filter, font_cache_calls, NULL);
	if (r == 0 && SANITIZED)
		r = allow(filter, sanitizer_calls, NULL);
	return r < 0 ? r : seccomp_load(filter);
}

int confine_privileges(struct error *error)
{
	const bool has_seccomp = prctl(PR_GET_SECCOMP) >= 0;
	bool has_landlock;
	int r;

	/* Landlock and seccomp both demand it, and fail without. */
	prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L);
	has_landlock = restrict_paths();
	if (!has_seccomp) {
		log_debug("epdd-render runs without seccomp, which this kernel lacks");
		return 0;
	}
	r = restrict_calls(has_landlock);
	return r < 0 ? error_set(error, -r, "epdd-render cannot confine itself: %s", strerror(-r))
	             : 0;
}
