/* SPDX-License-Identifier: MIT */
/*
 * Shrinking averages by area, so every source pixel counts and a thin line leaves its share of
 * grey. Enlarging interpolates, except by a whole factor, where pixels become sharp squares.
 *
 * The vertical pass comes first. It is one multiplication and addition a byte, which compilers
 * vectorise, and leaves the costlier horizontal pass to run once an output row.
 */
#include "render/scaler.h"

#include <string.h>

/* The source pixels that make up one output pixel. */
struct span {
	unsigned first, count;
	const float *weights;
};

struct filter {
	unsigned count;
	struct span *spans;
	float *weights;
};

struct scaler {
	struct placement placement;
	unsigned channels;
	float shrink;
	struct filter across, down;

	size_t row_offset, row_size; /* the bytes of a source row that show */
	uint8_t *premultiplied;
	float *columns;       /* weighted source rows, not yet added to `sums` */
	unsigned columns_row; /* the output row that they belong to */
	unsigned next_row;    /* no earlier output row needs the source row last seen */
	unsigned last_y;
	float *sums;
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

	for (unsigned i = 0; i < axis.count; i++)
		filter->spans[i] = (interpolate ? span_interpolated : span_by_area)(
			axis.first + i, source, axis.scaled, filter->weights + i * span_max);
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
	scaler->shrink = MAX_OF((float)width / (float)placement->x.scaled,
	                        (float)height / (float)placement->y.scaled);

	last = &scaler->across.spans[scaler->across.count - 1];
	scaler->row_offset = (size_t)scaler->across.spans[0].first * channels;
	scaler->row_size = (size_t)(last->first + last->count) * channels - scaler->row_offset;
	scaler->premultiplied = malloc((size_t)width * channels);
	scaler->columns = calloc((size_t)width * channels, sizeof(float));
	scaler->sums =
		calloc((size_t)placement->x.count * placement->y.count * channels, sizeof(float));
	return scaler->premultiplied && scaler->columns && scaler->sums ? TAKE(scaler) : NULL;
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
	free(scaler->sums);
	free(scaler);
}

/* Inline, so that each caller's constant `channels` unrolls the inner loops. */
static inline void add_across(struct scaler *scaler, size_t channels)
{
	float *sums = scaler->sums + (size_t)scaler->columns_row * scaler->across.count * channels;

	for (unsigned x = 0; x < scaler->across.count; x++, sums += channels) {
		const struct span *span = &scaler->across.spans[x];
		const float *column =
			scaler->columns + (span->first * channels - scaler->row_offset);
		float sum[4] = { 0 };

		for (size_t i = 0; i < span->count; i++)
			for (size_t c = 0; c < channels; c++)
				sum[c] += span->weights[i] * column[i * channels + c];
		for (size_t c = 0; c < channels; c++)
			sums[c] += sum[c];
	}
}

static void flush_columns(struct scaler *scaler)
{
	if (scaler->channels == 1)
		add_across(scaler, 1);
	else if (scaler->channels == 3)
		add_across(scaler, 3);
	else
		add_across(scaler, 4);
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
		add_down(scaler->columns, row, scaler->row_size,
		         spans[out].weights[y - spans[out].first]);
	}
}

static uint8_t to_byte(float value)
{
	const int rounded = (int)(value + 0.5F);

	return (uint8_t)MIN_OF(rounded, 255);
}

static struct pixel sum_to_pixel(const float *sum, unsigned channels, struct rgb paper)
{
	const uint8_t first = to_byte(sum[0]);

	if (channels == 1)
		return (struct pixel){ { first, first, first }, 255 };
	if (channels == 3)
		return (struct pixel){ { first, to_byte(sum[1]), to_byte(sum[2]) }, 255 };
	return pixel_blend(first, to_byte(sum[1]), to_byte(sum[2]), to_byte(sum[3]), paper);
}

int scaler_finish(struct scaler *scaler, struct rgb paper, struct picture **picture,
                  struct error *error)
{
	const struct placement place = scaler->placement;
	const unsigned channels = scaler->channels;
	struct pixel *pixel;

	*picture = picture_new(place.area);
	if (!*picture)
		return error_no_memory(error);
	(*picture)->shrink = scaler->shrink;
	pixel = (*picture)->pixels;

	flush_columns(scaler);
	for (size_t y = 0; y < place.area.height; y++) {
		const size_t v = place.flip_y ? place.area.height - 1 - y : y;

		for (size_t x = 0; x < place.area.width; x++) {
			const size_t u = place.flip_x ? place.area.width - 1 - x : x;
			const size_t index =
				place.transpose ? u * place.x.count + v : v * place.x.count + u;

			*pixel++ = sum_to_pixel(scaler->sums + index * channels, channels, paper);
		}
	}
	return 0;
}
