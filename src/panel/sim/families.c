/* SPDX-License-Identifier: MIT */
/* Which simulator plays each controller family. */
#include "panel/family/family.h"
#include "panel/sim/core.h"

const struct sim_family *sim_family_for(const struct chip *chip)
{
	return chip->family == &family_solomon ? &sim_solomon : &sim_ultrachip;
}
