/* SPDX-License-Identifier: MIT */
/* Where a picture lands: the geometry of fit, align, rotate and EXIF orientation. */
#include "render/placement.h"

/* Covering a frame with a long thin strip asks for sizes without bound. */
#define SCALED_MAX 1e9

static struct placement orient(unsigned orientation, unsigned degrees)
{
	struct placement placement = {
		.flip_x = orientation == 2 || orientation == 3 || orientation == 6 ||
		          orientation == 7,
		.flip_y = orientation == 3 || orientation == 4 || orientation == 7 ||
		          orientation == 8,
		.transpose = orientation >= 5,
	};

	for (; degrees >= 90; degrees -= 90)
		placement = (struct placement){
			.flip_x = !placement.flip_y,
			.flip_y = placement.flip_x,
			.transpose = !placement.transpose,
		};
	return placement;
}

static struct placement_axis plan_axis(double size, unsigned room, enum align align, bool flip)
{
	const double bounded = MIN_OF(size, SCALED_MAX);
	struct placement_axis axis = { .scaled = bounded < 1 ? 1 : (unsigned)(bounded + 0.5) };

	axis.count = MIN_OF(axis.scaled, room);
	axis.first = align_offset(align, axis.scaled - axis.count);
	if (flip)
		axis.first = axis.scaled - axis.count - axis.first;
	return axis;
}

struct placement placement_plan(const struct canvas *canvas, double width, double height,
                                unsigned orientation)
{
	const struct options *options = canvas->options;
	struct placement placement = orient(orientation, options->rotate);
	const double seen_width = placement.transpose ? height : width;
	const double seen_height = placement.transpose ? width : height;
	double scale_x = canvas->box.width / seen_width, scale_y = canvas->box.height / seen_height;
	struct placement_axis across, down;

	if (options->fit == FIT_CONTAIN)
		scale_x = scale_y = MIN_OF(scale_x, scale_y);
	else if (options->fit == FIT_COVER)
		scale_x = scale_y = MAX_OF(scale_x, scale_y);
	else if (options->fit == FIT_NONE)
		scale_x = scale_y = 1;
	if (canvas->never_enlarge && scale_x > 1)
		scale_x = scale_y = 1;

	across = plan_axis(seen_width * scale_x, canvas->box.width, options->align,
	                   placement.flip_x);
	down = plan_axis(seen_height * scale_y, canvas->box.height, options->valign,
	                 placement.flip_y);
	placement.area = canvas_align(canvas, across.count, down.count);
	placement.x = placement.transpose ? down : across;
	placement.y = placement.transpose ? across : down;
	return placement;
}
