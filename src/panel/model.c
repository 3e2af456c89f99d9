/* SPDX-License-Identifier: MIT */
/* What follows from a panel's description: its greys, and the modes that suit a picture. */
#include "panel/model.h"

#include <errno.h>

#include "panel/family/family.h"

const struct panel_model *panel_with_greys(const struct panel_model *model, unsigned greys,
                                           struct error *error)
{
	const unsigned own = model->palette->kind == PALETTE_GREY ? model->palette->count : 2;

	if (greys == own)
		return model;
	if (model->with_greys && greys == model->with_greys->palette->count)
		return model->with_greys;
	if (model->with_greys)
		error_set(error, EINVAL, "a %s shows 2 or 4 greys, not %u", model->name, greys);
	else if (own > 2)
		error_set(error, EINVAL, "a %s always shows %u greys", model->name, own);
	else
		error_set(error, EINVAL,
		          "a %s cannot show %u greys: no waveform for them is known for its glass",
		          model->name, greys);
	return NULL;
}

bool panel_shows_greys(const struct panel_model *model, const struct frame *frame)
{
	return model->palette->kind == PALETTE_GREY &&
	       frame_find_stray_ink(frame, 2, false) < frame_size(frame);
}

unsigned panel_modes_for(const struct panel_model *model, const struct frame *shown,
                         const struct frame *next)
{
	const struct family *family = model->chip->family;

	if (!shown)
		return MODE_BIT(MODE_FULL);
	if (family->modes_for)
		return (family->modes_for(model, shown, next) & model->modes) | MODE_BIT(MODE_FULL);
	/* A quick waveform can neither start from a grey nor end on one. */
	if (panel_shows_greys(model, next) || panel_shows_greys(model, shown))
		return MODE_BIT(MODE_FULL);
	return model->modes;
}

const struct script *panel_init_script(const struct panel_model *model, enum mode waveform)
{
	const struct script *own = &model->scripts[SCRIPT_PARTIAL_INIT + (waveform - MODE_PARTIAL)];

	return own->given ? own : &model->scripts[SCRIPT_INIT];
}
