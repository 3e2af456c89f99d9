/* SPDX-License-Identifier: MIT */
/* Applies margins, mirror and rotation to a frame, and undoes them. */
#include "config/view.h"

struct rect view_area(const struct view *view, const struct panel_model *model)
{
	const bool portrait = view->rotate % 180 != 0;
	const unsigned width = portrait ? model->height : model->width;
	const unsigned height = portrait ? model->width : model->height;

	if (view->left + view->right >= width || view->top + view->bottom >= height)
		return (struct rect){ 0 };
	return (struct rect){ view->left, view->top, width - view->left - view->right,
		              height - view->top - view->bottom };
}

struct frame *view_to_panel(const struct view *view, const struct panel_model *model,
                            struct frame *picture)
{
	const bool plain =
		!view->mirror && frame_size(picture) == (size_t)model->width * model->height;

	if (plain)
		return view->rotate ? frame_rotate(picture, view->rotate) : frame_ref(picture);

	CLEANUP(frame_unrefp)
	struct frame *framed = frame_new(view->left + picture->width + view->right,
	                                 view->top + picture->height + view->bottom, INK_WHITE);
	if (!framed)
		return NULL;
	frame_paint(framed, picture, view->left, view->top);
	if (view->mirror)
		frame_mirror(framed);
	return frame_rotate(framed, view->rotate);
}

struct frame *view_from_panel(const struct view *view, const struct panel_model *model,
                              const struct frame *glass)
{
	CLEANUP(frame_unrefp) struct frame *framed = frame_rotate(glass, 360 - view->rotate);

	if (!framed)
		return NULL;
	if (view->mirror)
		frame_mirror(framed);
	return frame_crop(framed, view_area(view, model));
}
