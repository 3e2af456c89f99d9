/* SPDX-License-Identifier: MIT */
/* Short digests, by which payloads and pictures are recognised. */
#pragma once

#include <inttypes.h>
#include <openssl/sha.h>
#include <stdio.h>

#define DIGEST_SIZE 17

/* The first 64 bits of the SHA-256, in hex. */
static inline void digest_compute(char digest[DIGEST_SIZE], const void *data, size_t size)
{
	uint8_t hash[SHA256_DIGEST_LENGTH] = { 0 };

	SHA256(size ? data : "", size, hash);
	for (size_t i = 0; i < DIGEST_SIZE / 2; i++)
		snprintf(digest + 2 * i, 3, "%02" PRIx8, hash[i]);
}
