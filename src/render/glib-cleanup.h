/* SPDX-License-Identifier: MIT */
/* CLEANUP() for the types that the modules share. */
#pragma once

#include <cairo.h>
#include <glib-object.h>

#include "common/macros.h"

DEFINE_CLEANUP(cairo_t *, cairo_destroy)
DEFINE_CLEANUP(cairo_surface_t *, cairo_surface_destroy)

/* For the GObject types that g_autoptr() does not know in Debian 12. */
static inline void g_object_unrefp(void *pointer)
{
	g_clear_object((GObject **)pointer);
}
