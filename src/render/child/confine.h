/* SPDX-License-Identifier: MIT */
/* What epdd-render gives up before it reads a stranger's file. Call both before any thread starts.
 */
#pragma once

#include "common/error.h"

/*
 * gcc and clang announce these sanitizers differently. They reserve terabytes of address space and
 * bring their own malloc(), so memory is not limited under them.
 */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SANITIZED 1
#elif defined(__has_feature)
#define SANITIZED (__has_feature(address_sanitizer) || __has_feature(thread_sanitizer))
#else
#define SANITIZED 0
#endif

/* Limits memory and processor time, and becomes the OOM killer's first choice. */
int confine_resources(uint64_t memory_bytes, unsigned cpu_seconds, struct error *error);

/*
 * Leaves the process reading files, starting threads and using the descriptors that it has. With
 * Landlock it may also write its font cache, and cannot open devices. Without, it writes no file.
 */
int confine_privileges(struct error *error);
