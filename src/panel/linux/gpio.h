/* SPDX-License-Identifier: MIT */
/*
 * The little that we need of libgpiod. Its versions 1 and 2 share a header name and nothing else,
 * so the build picks gpio-v1.c or gpio-v2.c. Failures are plain negative errnos.
 */
#pragma once

#include <stdbool.h>

#include "common/macros.h"

#define GPIO_NAME_SIZE 32

struct gpio_chip;
struct gpio_line;

struct gpio_line_info {
	bool used;
	char name[GPIO_NAME_SIZE], consumer[GPIO_NAME_SIZE]; /* either may be empty */
};

enum gpio_bias {
	GPIO_BIAS_AS_IS,
	GPIO_BIAS_PULL_DOWN,
	GPIO_BIAS_PULL_UP,
};

struct gpio_request {
	const char *consumer;
	unsigned offset;
	bool output;
	bool level; /* an output's, from the moment of the request */
	bool edges; /* an input reports both */
	enum gpio_bias bias;
};

int gpio_chip_open(struct gpio_chip **chip, const char *path);
/* Release its lines first. */
void gpio_chip_free(struct gpio_chip *chip);
DEFINE_CLEANUP(struct gpio_chip *, gpio_chip_free)

const char *gpio_chip_label(const struct gpio_chip *chip);
unsigned gpio_chip_line_count(const struct gpio_chip *chip);
int gpio_chip_line_info(struct gpio_chip *chip, unsigned offset, struct gpio_line_info *info);

int gpio_line_request(struct gpio_line **line, struct gpio_chip *chip,
                      const struct gpio_request *request);
/* Accepts NULL. */
void gpio_line_free(struct gpio_line *line);

int gpio_line_set(struct gpio_line *line, bool level);
/* Returns 0 or 1. */
int gpio_line_get(struct gpio_line *line);

/* For a line with edges. Call gpio_line_drop_edges() only when the descriptor is readable. */
int gpio_line_edge_fd(struct gpio_line *line);
int gpio_line_drop_edges(struct gpio_line *line);
