/* SPDX-License-Identifier: MIT */
/* Which simulator plays each controller family. */
#include "panel/family/family.h"
#include "panel/family/it8951.h"
#include "panel/sim/it8951.h"
#include "panel/sim/ultrachip.h"

const struct sim_family *sim_family_for(const struct chip *chip)
{
	if (chip->family == &family_it8951)
		return &sim_it8951;
	if (chip->family == &family_packed)
		return &sim_packed;
	return chip->family == &family_solomon ? &sim_solomon : &sim_ultrachip;
}
