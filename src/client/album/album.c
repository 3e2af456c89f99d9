/* SPDX-License-Identifier: MIT */
/* Lists a folder and sorts it. */
#include "client/album/album.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <string.h>

#define DIGITS "0123456789"

DEFINE_CLEANUP(DIR *, closedir)

static int album_add(struct album *album, const char *name)
{
	const size_t step = 1024;

	if (album->count % step == 0) {
		struct album_file *grown =
			reallocarray(album->files, album->count + step, sizeof(*grown));

		if (!grown)
			return -ENOMEM;
		album->files = grown;
	}
	album->files[album->count] = (struct album_file){ .name = strdup(name) };
	return album->files[album->count++].name ? 0 : -ENOMEM;
}

int album_read(struct album *album, const char *folder, struct error *error)
{
	CLEANUP(closedirp) DIR *listing = opendir(folder);

	while (listing) {
		errno = 0;
		const struct dirent *entry = readdir(listing);

		if (!entry)
			break;
		if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
			continue;
		if (album->count == ALBUM_MAX_FILES)
			return error_set(error, EFBIG, "%s has over %d files; move some out",
			                 folder, ALBUM_MAX_FILES);
		if (album_add(album, entry->d_name) < 0)
			return error_no_memory(error);
	}
	if (errno)
		return error_set(error, EINVAL, "cannot read the folder %s: %s", folder,
		                 strerror(errno));
	return 0;
}

void album_finish(struct album *album)
{
	for (size_t i = 0; i < album->count; i++)
		free(album->files[i].name);
	free(album->files);
}

/* FNV-1a, then SplitMix64's last steps, without which names that differ little stay together. */
uint64_t album_hash(uint64_t seed, const char *text)
{
	uint64_t hash = seed ^ UINT64_C(0xcbf29ce484222325);

	for (; *text; text++)
		hash = (hash ^ (uint8_t)*text) * UINT64_C(0x100000001b3);
	hash = (hash ^ hash >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
	hash = (hash ^ hash >> 27) * UINT64_C(0x94d049bb133111eb);
	return hash ^ hash >> 31;
}

/* Compares two runs of digits of any length by value, and steps over them. */
static int compare_numbers(const char **a, const char **b)
{
	const char *first = *a + strspn(*a, "0"), *second = *b + strspn(*b, "0");
	const size_t first_length = strspn(first, DIGITS), second_length = strspn(second, DIGITS);

	*a = first + first_length;
	*b = second + second_length;
	if (first_length != second_length)
		return first_length < second_length ? -1 : 1;
	return memcmp(first, second, first_length);
}

/* A dot sorts first, so that "sea.jpg" comes before "sea (2).jpg". */
static int weight(char character)
{
	return character == '.' ? 1 : 2 * tolower((unsigned char)character);
}

/* strverscmp() would not do: it minds case, and puts 010 before 09. */
static int compare_naturally(const char *a, const char *b)
{
	int order = 0;

	while (order == 0 && *a && *b)
		order = isdigit((unsigned char)*a) && isdigit((unsigned char)*b)
		                ? compare_numbers(&a, &b)
		                : weight(*a++) - weight(*b++);
	return order ? order : weight(*a) - weight(*b);
}

static int compare_files(const void *first, const void *second, void *backwards)
{
	const struct album_file *a = *(bool *)backwards ? second : first;
	const struct album_file *b = *(bool *)backwards ? first : second;

	if (a->rank != b->rank)
		return a->rank < b->rank ? -1 : 1;

	const int order = compare_naturally(a->name, b->name);
	return order ? order : strcmp(a->name, b->name);
}

static uint64_t rank_of(const struct album *album, const char *name)
{
	return album->seed ? album_hash(album->seed, name) : 0;
}

void album_sort(struct album *album, uint64_t seed, bool backwards)
{
	album->seed = seed;
	album->backwards = backwards;
	for (size_t i = 0; i < album->count; i++)
		album->files[i].rank = rank_of(album, album->files[i].name);
	if (album->count > 1)
		qsort_r(album->files, album->count, sizeof(*album->files), compare_files,
		        &backwards);
}

size_t album_index_after(const struct album *album, const char *name)
{
	const struct album_file place = { .name = (char *)name, .rank = rank_of(album, name) };
	bool backwards = album->backwards;
	size_t index = 0;

	while (index < album->count && compare_files(&album->files[index], &place, &backwards) <= 0)
		index++;
	return index;
}
