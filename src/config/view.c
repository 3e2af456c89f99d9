/* SPDX-License-Identifier: MIT */
/* The area that rotation and margins leave to draw in. */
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
