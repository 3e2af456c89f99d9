/* SPDX-License-Identifier: MIT */
/*
 * Scales a picture row by row.
 *
 * Shrinking averages by area, so every source pixel counts and a thin line leaves its share of
 * grey. Enlarging interpolates, except by a whole factor, where pixels become sharp squares.
 *
 * The vertical pass comes first. It is one multiplication and addition a byte, which compilers
 * vectorise, and leaves the costlier horizontal pass to run once an output row.
 *
 * An output row whose source rows come together goes straight into the picture. Only the others,
 * which interlaced files have, are added up in `sums`, whose pages are otherwise never touched.
 */
#include "render/scaler.h"

#include <stddef.h>
#include <string.h>

/* The source pixels that make up one output pixel. */
struct span {
	unsigned first, count;
	const float *weights;
};

struct filter {
	unsigned count;
	unsigned taps; /* the longest span; the others' weights are padded to it with zeros */
	struct span *spans;
	float *weights;
};

enum row_state {
	ROW_EMPTY,
	ROW_IN_PICTURE,
	ROW_IN_SUMS,
};

/* A pixel's red, green, blue and alpha, in one SSE or NEON register. */
typedef float quad __attribute__((vector_size(16), aligned(4), may_alias));

struct scaler {
	struct placement placement;
	unsigned channels;
	struct filter across, down;
	struct picture *picture; /* premultiplied until the end */

	size_t row_offset, row_size; /* the bytes of a source row that show */
	uint8_t *premultiplied;
	float *columns;         /* weighted source rows, not yet scaled across */
	unsigned columns_row;   /* the output row that they belong to */
	unsigned columns_count; /* how many they are */
	unsigned next_row;      /* no earlier output row needs the source row last seen */
	unsigned last_y;

	quad *line; /* one output row */
	quad *sums; /* every output row */
	uint8_t *states;
};

static struct span span_by_area(unsigned index, unsigned source, unsigned scaled, float *weights)
{
	/* In units of 1/scaled of a source pixel, which makes the edges exact. */
	const uint64_t start = (uint64_t)index * source, end = start + source;
	struct span span = { .first = (unsigned)(start / scaled), .weights = weights };

	for (uint64_t edge = (uint64_t)span.first * scaled; edge < end; edge += scaled)
		weights[span.count++] =
			(float)(MIN_OF(edge + scaled, end) - MAX_OF(edge, start)) / (float)source;
	return span;
}

static struct span span_interpolated(unsigned index, unsigned source, unsigned scaled,
                                     float *weights)
{
	const double centre = MAX_OF((index + 0.5) * source / scaled - 0.5, 0);
	struct span span = { .first = (unsigned)centre, .weights = weights };

	span.count = span.first + 1 < source ? 2 : 1;
	weights[1] = span.count == 2 ? (float)(centre - span.first) : 0;
	weights[0] = 1 - weights[1];
	return span;
}

static bool filter_init(struct filter *filter, unsigned source, struct placement_axis axis)
{
	const bool interpolate = axis.scaled > source && axis.scaled % source != 0;
	const size_t span_max = source / axis.scaled + 2;

	filter->count = axis.count;
	filter->spans = calloc(axis.count, sizeof(*filter->spans));
	filter->weights = calloc(axis.count * span_max, sizeof(*filter->weights));
	if (!filter->spans || !filter->weights)
		return false;

	for (unsigned i = 0; i < axis.count; i++) {
		filter->spans[i] = (interpolate ? span_interpolated : span_by_area)(
			axis.first + i, source, axis.scaled, filter->weights + i * span_max);
		filter->taps = MAX_OF(filter->taps, filter->spans[i].count);
	}
	return true;
}

struct scaler *scaler_new(const struct placement *placement, unsigned width, unsigned height,
                          unsigned channels)
{
	CLEANUP(scaler_freep) struct scaler *scaler = calloc(1, sizeof(*scaler));
	const struct span *last;

	if (!scaler || !filter_init(&scaler->across, width, placement->x) ||
	    !filter_init(&scaler->down, height, placement->y))
		return NULL;

	scaler->placement = *placement;
	scaler->channels = channels;

	last = &scaler->across.spans[scaler->across.count - 1];
	scaler->row_offset = (size_t)scaler->across.spans[0].first * channels;
	scaler->row_size = (size_t)(last->first + last->count) * channels - scaler->row_offset;
	scaler->premultiplied = malloc((size_t)width * channels);
	/* The last pixel's padded taps, and the spare lanes of its quad, read past the row. */
	scaler->columns = calloc(scaler->row_size + 4 * (scaler->across.taps + 1), sizeof(float));
	scaler->line = calloc(placement->x.count, sizeof(quad));
	scaler->sums = calloc((size_t)placement->x.count * placement->y.count, sizeof(quad));
	scaler->states = calloc(placement->y.count, sizeof(*scaler->states));
	scaler->picture = picture_new(placement->area);
	if (!scaler->premultiplied || !scaler->columns || !scaler->line || !scaler->sums ||
	    !scaler->states || !scaler->picture)
		return NULL;
	scaler->picture->shrink = MAX_OF((float)width / (float)placement->x.scaled,
	                                 (float)height / (float)placement->y.scaled);
	return TAKE(scaler);
}

void scaler_free(struct scaler *scaler)
{
	if (!scaler)
		return;
	free(scaler->across.spans);
	free(scaler->across.weights);
	free(scaler->down.spans);
	free(scaler->down.weights);
	free(scaler->premultiplied);
	free(scaler->columns);
	free(scaler->line);
	free(scaler->sums);
	free(scaler->states);
	free(scaler->picture);
	free(scaler);
}

/* Inline, so that a constant `taps` unrolls the inner loop. */
static inline void scale_across(const struct scaler *scaler, size_t taps)
{
	const size_t channels = scaler->channels, count = scaler->across.count;
	const struct span *spans = scaler->across.spans;
	const float *columns = scaler->columns;
	const size_t offset = scaler->row_offset;
	quad *line = scaler->line;

	for (size_t x = 0; x < count; x++) {
		const float *column = columns + (spans[x].first * channels - offset);
		quad sum = spans[x].weights[0] * *(const quad *)column;

		for (size_t i = 1; i < taps; i++)
			sum += spans[x].weights[i] * *(const quad *)(column + i * channels);
		line[x] = channels == 1 ? (quad){ sum[0], sum[0], sum[0], 0 } : sum;
	}
}

/* Where an output row starts in the picture, which may be turned, and the step along it. */
static struct pixel *find_row(const struct scaler *scaler, unsigned row, ptrdiff_t *step)
{
	const struct placement *place = &scaler->placement;
	const ptrdiff_t width = (ptrdiff_t)place->area.width,
			height = (ptrdiff_t)place->area.height;
	const ptrdiff_t right = place->flip_x ? -1 : 1, down = place->flip_y ? -width : width;
	const ptrdiff_t corner =
		(place->flip_x ? width - 1 : 0) + (place->flip_y ? (height - 1) * width : 0);

	*step = place->transpose ? down : right;
	return scaler->picture->pixels + corner +
	       (ptrdiff_t)row * (place->transpose ? right : down);
}

static void store_row(const struct scaler *scaler, unsigned row, const quad *line)
{
	const ptrdiff_t count = (ptrdiff_t)scaler->across.count;
	const uint8_t opaque[4] = { 0, 0, 0, scaler->channels == 4 ? 0 : 255 };
	uint32_t pixels[FRAME_MAX_SIDE], alpha;
	ptrdiff_t step;
	struct pixel *first = find_row(scaler, row, &step);

	memcpy(&alpha, opaque, sizeof(alpha));
	/* No value is negative, and lroundf() would not be vectorised. */
	for (ptrdiff_t i = 0; i < 4 * count; i++) {
		const float raised = ((const float *)line)[i] + 0.5F;

		((uint8_t *)pixels)[i] = (uint8_t)MIN_OF((int16_t)raised, 255);
	}
	for (ptrdiff_t x = 0; x < count; x++)
		/* NOLINTNEXTLINE(clang-analyzer-core.Undefined*): it misses the bytes' writes */
		memcpy(first + x * step, &(uint32_t){ pixels[x] | alpha }, sizeof(*first));
}

static void add_to_sums(struct scaler *scaler, unsigned row)
{
	const ptrdiff_t count = (ptrdiff_t)scaler->across.count;
	quad *sums = scaler->sums + (ptrdiff_t)row * count;
	ptrdiff_t step;
	const struct pixel *first = find_row(scaler, row, &step);

	for (ptrdiff_t x = 0; x < count; x++) {
		const struct pixel *pixel = first + x * step;

		if (scaler->states[row] == ROW_IN_PICTURE)
			sums[x] = (quad){ pixel->color.r, pixel->color.g, pixel->color.b,
				          pixel->alpha };
		sums[x] += scaler->line[x];
	}
	scaler->states[row] = ROW_IN_SUMS;
}

static void flush_columns(struct scaler *scaler)
{
	const unsigned row = scaler->columns_row;

	if (scaler->columns_count == 0)
		return;
	if (scaler->across.taps <= 2)
		scale_across(scaler, 2);
	else if (scaler->across.taps == 3)
		scale_across(scaler, 3);
	else
		scale_across(scaler, scaler->across.taps);

	if (scaler->states[row] == ROW_EMPTY &&
	    scaler->columns_count == scaler->down.spans[row].count) {
		store_row(scaler, row, scaler->line);
		scaler->states[row] = ROW_IN_PICTURE;
	} else {
		add_to_sums(scaler, row);
	}
	scaler->columns_count = 0;
	memset(scaler->columns, 0, scaler->row_size * sizeof(float));
}

static void add_down(float *restrict columns, const uint8_t *restrict row, size_t size,
                     float weight)
{
	for (size_t i = 0; i < size; i++)
		columns[i] += weight * (float)row[i];
}

static const uint8_t *premultiply(const uint8_t *restrict row, size_t size, uint8_t *restrict out)
{
	uint8_t all = 0xff;

	for (size_t i = 3; i < size; i += 4)
		all &= row[i];
	if (all == 0xff)
		return row;

	for (size_t i = 0; i < size; i += 4) {
		for (size_t c = 0; c < 3; c++)
			out[i + c] = (uint8_t)((uint16_t)(row[i + c] * row[i + 3] + 127) / 255);
		out[i + 3] = row[i + 3];
	}
	return out;
}

void scaler_add_row(struct scaler *scaler, unsigned y, const uint8_t *row)
{
	const struct span *spans = scaler->down.spans;
	unsigned out = y < scaler->last_y ? 0 : scaler->next_row;

	while (out < scaler->down.count && spans[out].first + spans[out].count <= y)
		out++;
	scaler->next_row = out;
	scaler->last_y = y;

	row += scaler->row_offset;
	if (scaler->channels == 4)
		row = premultiply(row, scaler->row_size, scaler->premultiplied);

	for (; out < scaler->down.count && spans[out].first <= y; out++) {
		if (out != scaler->columns_row)
			flush_columns(scaler);
		scaler->columns_row = out;
		scaler->columns_count++;
		add_down(scaler->columns, row, scaler->row_size,
		         spans[out].weights[y - spans[out].first]);
	}
}

int scaler_finish(struct scaler *scaler, struct rgb paper, struct picture **picture,
                  struct error *error)
{
	struct pixel *pixel = scaler->picture->pixels, *end = pixel + picture_size(scaler->picture);

	(void)error;
	flush_columns(scaler);
	for (unsigned row = 0; row < scaler->down.count; row++)
		if (scaler->states[row] != ROW_IN_PICTURE)
			store_row(scaler, row, scaler->sums + (size_t)row * scaler->across.count);
	for (; scaler->channels == 4 && pixel < end; pixel++)
		if (pixel->alpha < 255)
			*pixel = pixel_blend(pixel->color.r, pixel->color.g, pixel->color.b,
			                     pixel->alpha, paper);
	*picture = TAKE(scaler->picture);
	return 0;
}
