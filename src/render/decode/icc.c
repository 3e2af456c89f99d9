/* SPDX-License-Identifier: MIT */
/* The colour profile module: lcms2. */
#include <lcms2.h>

#include "render/decode/profile.h"
#include "render/ink.h"
#include "render/module.h"

/* Colours on each side of the cube by which a profile is compared with sRGB. */
#define PROBE_STEPS 6
/* Of 255: sRGB profiles from different makers round this far apart. */
#define SRGB_TOLERANCE 3

DEFINE_CLEANUP(cmsHPROFILE, cmsCloseProfile)

static cmsHTRANSFORM transform_new(cmsHPROFILE source, cmsUInt32Number type, cmsUInt32Number flags)
{
	CLEANUP(cmsCloseProfilep) cmsHPROFILE srgb = cmsCreate_sRGBProfile();

	/* The picture's white and black become the panel's. */
	return srgb ? cmsCreateTransform(source, type, srgb, TYPE_RGB_8,
	                                 INTENT_RELATIVE_COLORIMETRIC,
	                                 flags | cmsFLAGS_BLACKPOINTCOMPENSATION)
	            : NULL;
}

/* Most profiles are sRGB's. Converting would cost time and only add rounding errors. */
static bool is_srgb(cmsHPROFILE source)
{
	const unsigned step = 255 / (PROBE_STEPS - 1);
	cmsHTRANSFORM transform = transform_new(source, TYPE_RGB_8, cmsFLAGS_NOOPTIMIZE);
	bool same = true;

	if (!transform)
		return false;
	for (unsigned i = 0; same && i < PROBE_STEPS * PROBE_STEPS * PROBE_STEPS; i++) {
		const struct rgb color = { (uint8_t)(i % PROBE_STEPS * step),
			                   (uint8_t)(i / PROBE_STEPS % PROBE_STEPS * step),
			                   (uint8_t)(i / PROBE_STEPS / PROBE_STEPS * step) };
		struct rgb converted;

		cmsDoTransform(transform, &color, &converted, 1);
		same = rgb_distance(color, converted) <= SRGB_TOLERANCE;
	}
	cmsDeleteTransform(transform);
	return same;
}

static bool prepare(struct profile *profile, cmsHPROFILE source, enum color_model model,
                    cmsUInt32Number type)
{
	profile->transform = transform_new(source, type, 0);
	if (profile->transform)
		profile->model = model;
	return profile->transform;
}

static bool open_profile(struct profile *profile, const uint8_t *bytes, size_t size)
{
	CLEANUP(cmsCloseProfilep)
	cmsHPROFILE source = cmsOpenProfileFromMem(bytes, (cmsUInt32Number)size);

	if (!source)
		return false;
	switch (cmsGetColorSpace(source)) {
	case cmsSigGrayData:
		return prepare(profile, source, MODEL_GREY, TYPE_GRAY_8);
	case cmsSigRgbData:
		return is_srgb(source) || prepare(profile, source, MODEL_RGB, TYPE_RGB_8);
	case cmsSigCmykData:
		return prepare(profile, source, MODEL_CMYK, TYPE_CMYK_8);
	default:
		/* Lab and YCbCr, which the decoder has already turned into RGB. */
		return true;
	}
}

static void convert(void *transform, const void *in, void *out, size_t count)
{
	cmsDoTransform(transform, in, out, (cmsUInt32Number)count);
}

static const struct icc_operations operations = { open_profile, convert, cmsDeleteTransform };

MODULE_DEFINE(.icc = &operations);
