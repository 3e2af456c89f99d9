/* SPDX-License-Identifier: MIT */
/*
 * Notices a failed allocation in any library. Left to themselves, some abort, some call the file
 * corrupt, and some draw the picture with a part missing. glibc lets a program replace malloc()
 * for all its libraries; these replacements only pass the call on and look at the result.
 */
#include "render/child/allocation.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>

#include "render/child/confine.h"

static void (*on_failure)(void);

void allocation_on_failure(void (*handler)(void))
{
	on_failure = handler;
}

#if !SANITIZED
/* glibc's own allocator. */
void *real_malloc(size_t size) __asm__("__libc_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__libc_calloc");
void *real_realloc(void *old, size_t size) __asm__("__libc_realloc");
void *real_memalign(size_t alignment, size_t size) __asm__("__libc_memalign");

static void *checked(void *memory)
{
	if (!memory && on_failure)
		on_failure();
	return memory;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved. */
void *malloc(size_t size)
{
	return checked(real_malloc(size));
}

void *calloc(size_t count, size_t size)
{
	return checked(real_calloc(count, size));
}

void *realloc(void *old, size_t size)
{
	void *memory = real_realloc(old, size);

	return size == 0 ? memory : checked(memory);
}

void *aligned_alloc(size_t alignment, size_t size)
{
	return checked(real_memalign(alignment, size));
}

int posix_memalign(void **memory, size_t alignment, size_t size)
{
	*memory = checked(real_memalign(alignment, size));
	return *memory ? 0 : ENOMEM;
}

/* A thread's stack does not come from malloc(). */
int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                   void *argument)
{
	__typeof__(pthread_create) *real_create = dlsym(RTLD_NEXT, "pthread_create");
	const int r = real_create(thread, attributes, run, argument);

	if (r == EAGAIN && on_failure)
		on_failure();
	return r;
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
#endif
