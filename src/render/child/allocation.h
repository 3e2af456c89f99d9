/* SPDX-License-Identifier: MIT */
/* Notices a failed allocation in any library. */
#pragma once

/* `handler` runs on the thread that failed. It must not allocate, and must not return. */
void allocation_on_failure(void (*handler)(void));
