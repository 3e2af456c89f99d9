/* SPDX-License-Identifier: MIT */
/*
 * Preloaded into epdd, this lets a test move its clocks. $EPDD_WARP_FILE starts with two 64-bit
 * counts of seconds, which are added to CLOCK_BOOTTIME and CLOCK_REALTIME, then the number of the
 * boot and the board's memory in MiB. Syncs are counted in a fifth.
 */
#include <dlfcn.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/sysinfo.h>
#include <sys/timerfd.h>
#include <systemd/sd-id128.h>
#include <unistd.h>

static volatile int64_t *offsets;
static int (*real_gettime)(clockid_t clock, struct timespec *now);

/* sd-event has one timer for each clock, and uses it from one thread. */
static int boot_timer = -1;
static _Thread_local struct itimerspec wanted;
static _Thread_local int64_t armed_offset;

__attribute__((constructor)) static void map_offsets(void)
{
	const char *path = getenv("EPDD_WARP_FILE");
	const int fd = path ? open(path, O_RDWR | O_CLOEXEC) : -1;

	if (fd < 0)
		abort();
	offsets = mmap(NULL, 5 * sizeof(*offsets), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	close(fd);
	*(void **)&real_gettime = dlsym(RTLD_NEXT, "clock_gettime");
}

static int arm(void)
{
	struct itimerspec real = wanted;

	armed_offset = offsets[0];
	if (real.it_value.tv_sec > armed_offset)
		real.it_value.tv_sec -= (time_t)armed_offset;
	else if (real.it_value.tv_sec > 0)
		real.it_value.tv_sec = 1;
	return (int)syscall(SYS_timerfd_settime, boot_timer, TFD_TIMER_ABSTIME, &real, NULL);
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved */
int clock_gettime(clockid_t clock, struct timespec *now)
{
	if (!real_gettime)
		return (int)syscall(SYS_clock_gettime, clock, now);

	const int r = real_gettime(clock, now);
	if (clock == CLOCK_REALTIME)
		now->tv_sec += (time_t)offsets[1];
	if (clock == CLOCK_BOOTTIME)
		now->tv_sec += (time_t)offsets[0];
	if (clock == CLOCK_BOOTTIME && wanted.it_value.tv_sec > 0 && armed_offset != offsets[0])
		arm();
	return r;
}

int sd_id128_get_boot(sd_id128_t *id)
{
	*id = (sd_id128_t){ .qwords = { 1, (uint64_t)offsets[2] } };
	return 0;
}

int sysinfo(struct sysinfo *system)
{
	const int r = (int)syscall(SYS_sysinfo, system);

	system->totalram = (unsigned long)offsets[3];
	system->mem_unit = 1024 * 1024;
	return r;
}

int fsync(int fd)
{
	offsets[4]++;
	return (int)syscall(SYS_fsync, fd);
}

int fdatasync(int fd)
{
	offsets[4]++;
	return (int)syscall(SYS_fdatasync, fd);
}

int timerfd_create(clockid_t clock, int flags)
{
	const int fd = (int)syscall(SYS_timerfd_create, clock, flags);

	if (clock == CLOCK_BOOTTIME)
		boot_timer = fd;
	return fd;
}

int timerfd_settime(int fd, int flags, const struct itimerspec *value, struct itimerspec *old)
{
	if (fd != boot_timer)
		return (int)syscall(SYS_timerfd_settime, fd, flags, value, old);
	wanted = *value;
	return arm();
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
