/* SPDX-License-Identifier: MIT */
/* Finds the GPIO chip and the lines that a wiring names, and explains why one cannot be had. */
#include "panel/linux/gpiochip.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "panel/linux/inspect.h"
#include "panel/linux/node.h"
#include "panel/linux/spi.h"

#define CHIP_PREFIX "gpiochip"

/* Chip numbers differ between boards and kernels; the labels of the header's chip do not. */
static const char *const header_labels[] = { "pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1" };

struct search {
	const char *label;
	struct gpiochip found;
	struct error others;    /* the chips that are not it */
	struct finding refusal; /* why some chip did not open */
};

static int open_path(struct gpiochip *chip, const char *path, struct error *error)
{
	int r = gpio_chip_open(&chip->gpio, path);

	snprintf(chip->path, sizeof(chip->path), "%s", path);
	if (r == -ENOENT || r == -ENOTTY || r == -ENODEV)
		return error_set(
			error, ENOENT,
			"%s %s: set \"gpiochip\" to a chip that \"gpiodetect\" lists, best by its label, as numbers move",
			path, r == -ENOENT ? "does not exist" : "is not a GPIO chip");
	return r < 0 ? node_open_error(path, r, "gpio", error) : 0;
}

bool gpiochip_is_header(const char *label)
{
	for (size_t i = 0; i < ARRAY_SIZE(header_labels); i++)
		if (strcmp(label, header_labels[i]) == 0)
			return true;
	return false;
}

static bool label_matches(const char *label, const char *wanted)
{
	return wanted[0] ? strcmp(label, wanted) == 0 : gpiochip_is_header(label);
}

/* Raspberry Pi OS links gpiochip4 to gpiochip0, so a scan meets that chip twice. */
static bool same_device(const char *path_a, const char *path_b)
{
	struct stat a;
	struct stat b;

	return stat(path_a, &a) == 0 && stat(path_b, &b) == 0 && a.st_rdev == b.st_rdev;
}

static int search_visit(struct search *search, const char *name, struct error *error)
{
	CLEANUP(gpiochip_close) struct gpiochip chip = { 0 };
	char path[WIRING_PATH_SIZE];
	struct error why;

	snprintf(path, sizeof(path), "/dev/%.200s", name);

	/* A chip that will not open may not be ours, so it does not end the search. */
	int r = open_path(&chip, path, &why);

	if (r < 0) {
		if (r != -ENOENT && search->refusal.code == 0)
			search->refusal = (struct finding){ r, why };
	} else if (!label_matches(gpio_chip_label(chip.gpio), search->label)) {
		node_mention(&search->others, gpio_chip_label(chip.gpio));
	} else if (!search->found.gpio) {
		search->found = chip;
		chip.gpio = NULL;
	} else if (!same_device(search->found.path, path)) {
		return error_set(error, EINVAL,
		                 "%s and %s are both labelled \"%s\": set \"gpiochip\" to a path",
		                 search->found.path, path, gpio_chip_label(chip.gpio));
	}
	return 0;
}

static int search_error(const struct search *search, struct error *error)
{
	if (search->refusal.code < 0) {
		*error = search->refusal.error;
		return search->refusal.code;
	}
	if (!search->others.message[0])
		return error_set(
			error, ENOENT,
			"there is no GPIO chip in /dev: load the board's GPIO driver, or set \"simulate = yes\" to run without a panel");
	if (search->label[0])
		return error_set(error, ENOENT,
		                 "no GPIO chip is labelled \"%s\": set \"gpiochip\" to one of %s",
		                 search->label, search->others.message);
	return error_set(error, ENOENT,
	                 "no GPIO chip is a Raspberry Pi's header: set \"gpiochip\" to one of %s",
	                 search->others.message);
}

static int open_label(struct gpiochip *chip, const char *label, struct error *error)
{
	CLEANUP(node_list_free) struct node_list nodes = node_list_new(CHIP_PREFIX);
	struct search search = { .label = label };

	for (size_t i = 0; i < nodes.count; i++) {
		int r = search_visit(&search, nodes.entries[i]->d_name, error);

		if (r < 0) {
			gpiochip_close(&search.found);
			return r;
		}
	}
	if (!search.found.gpio)
		return search_error(&search, error);
	*chip = search.found;
	return 0;
}

bool gpiochip_path(const char *wanted, char path[WIRING_PATH_SIZE])
{
	const size_t prefix = strlen(CHIP_PREFIX);
	unsigned number = 0;

	if (strncmp(wanted, CHIP_PREFIX, prefix) == 0 &&
	    wiring_line_offset(wanted + prefix, &number))
		snprintf(path, WIRING_PATH_SIZE, "/dev/" CHIP_PREFIX "%u", number);
	else
		snprintf(path, WIRING_PATH_SIZE, "%s", wanted);
	return path[0] == '/';
}

int gpiochip_open(struct gpiochip *chip, const char *wanted, struct error *error)
{
	char path[WIRING_PATH_SIZE];

	return gpiochip_path(wanted, path) ? open_path(chip, path, error)
	                                   : open_label(chip, wanted, error);
}

void gpiochip_close(struct gpiochip *chip)
{
	if (chip->gpio)
		gpio_chip_free(TAKE(chip->gpio));
}

static int read_line(const struct gpiochip *chip, unsigned offset, struct gpiochip_line *line,
                     struct error *error)
{
	int r = gpio_chip_line_info(chip->gpio, offset, &line->info);

	line->offset = offset;
	return r < 0 ? node_io_error(chip->path, r, "look up a line", error) : 0;
}

static int find_named_line(const struct gpiochip *chip, const char *key, const char *name,
                           struct gpiochip_line *line, struct error *error)
{
	bool found = false;

	for (unsigned offset = 0; offset < gpio_chip_line_count(chip->gpio); offset++) {
		struct gpiochip_line candidate;
		int r = read_line(chip, offset, &candidate, error);

		if (r < 0)
			return r;
		if (strcmp(candidate.info.name, name) != 0)
			continue;
		if (found)
			return error_set(
				error, ENOENT,
				"lines %u and %u of %s are both named \"%s\": set \"%s\" to an offset",
				line->offset, offset, chip->path, name, key);
		*line = candidate;
		found = true;
	}
	if (!found)
		return error_set(
			error, ENOENT,
			"%s has no line named \"%s\": set \"%s\" to a name or offset that \"gpioinfo\" lists",
			chip->path, name, key);
	return 0;
}

static int find_line(const struct gpiochip *chip, const struct wiring *wiring, enum line_role role,
                     struct gpiochip_line *line, struct error *error)
{
	unsigned count = gpio_chip_line_count(chip->gpio);
	unsigned offset = 0;

	if (!wiring_line_offset(wiring->lines[role], &offset))
		return find_named_line(chip, line_role_names[role], wiring->lines[role], line,
		                       error);
	if (offset >= count)
		return error_set(
			error, ENOENT,
			"%s has lines 0 to %u, but \"%s\" is %u: correct it, or \"gpiochip\"",
			chip->path, count - 1, line_role_names[role], offset);
	return read_line(chip, offset, line, error);
}

/* Whether the kernel already drives this line as the chip select of the SPI device. */
static bool is_kernel_select(const struct gpiochip_line *line, const struct wiring *wiring)
{
	struct spi_address address;
	char consumer[GPIO_NAME_SIZE];

	if (!line->info.used || !spi_find_address(wiring->spi, &address))
		return false;
	snprintf(consumer, sizeof(consumer), "spi%u CS%u", address.bus, address.select);
	return strcmp(line->info.consumer, consumer) == 0;
}

bool gpiochip_find_kernel_select(const struct gpiochip *chip, const struct wiring *wiring,
                                 struct gpiochip_line *line)
{
	struct error ignored;

	for (unsigned offset = 0; offset < gpio_chip_line_count(chip->gpio); offset++)
		if (read_line(chip, offset, line, &ignored) == 0 && is_kernel_select(line, wiring))
			return true;
	return false;
}

static bool takes_optional_select(const struct gpiochip *chip, const struct wiring *wiring)
{
	struct spi_address address;

	if (!gpiochip_is_header(gpio_chip_label(chip->gpio)) ||
	    !spi_find_address(wiring->spi, &address) || address.bus != 0 || address.select != 0)
		return false;
	for (enum line_role role = 0; role < LINE_COUNT; role++)
		if (wiring_claims(wiring, role) &&
		    wiring_same_line(wiring->lines[role], wiring->lines[LINE_CS]))
			return false;
	return true;
}

int gpiochip_find_line(const struct gpiochip *chip, const struct wiring *wiring,
                       enum line_role role, struct gpiochip_line *line, struct error *error)
{
	const bool optional = !wiring_claims(wiring, role);

	*line = (struct gpiochip_line){ 0 };
	if (!wiring_uses(wiring, role) || (optional && !takes_optional_select(chip, wiring)))
		return 0;

	int r = find_line(chip, wiring, role, line, error);

	if (r < 0)
		return r;
	if (optional)
		line->wanted = !line->info.used || strcmp(line->info.consumer, LINK_CONSUMER) == 0;
	else
		line->wanted =
			role != LINE_CS || wiring->two_chips || !is_kernel_select(line, wiring);
	return 0;
}

static const char *held_advice(const struct wiring *wiring, enum line_role role,
                               const char *consumer)
{
	if (strcmp(consumer, LINK_CONSUMER) == 0)
		return "stop the other epdd, or give each display its own lines";
	if (strncmp(consumer, "spi", 3) != 0 || !strstr(consumer, " CS"))
		return "stop the program or remove the overlay that uses it, or move the wire to a free line";
	if (line_is_select(role) && wiring->two_chips)
		return "this panel needs both chip selects as plain GPIOs, so add dtoverlay=spi0-0cs to /boot/firmware/config.txt and reboot";
	if (line_is_select(role))
		return "that is the kernel's chip select for another SPI device, so set \"spi\" to that device or \"cs\" to none";
	return "that is one of the kernel's SPI chip selects, so remove that bus's overlay from config.txt or move the wire to a free line";
}

int gpiochip_line_held_error(const struct gpiochip *chip, const struct wiring *wiring,
                             enum line_role role, const struct gpiochip_line *line,
                             struct error *error)
{
	const char *consumer = line->info.consumer[0] ? line->info.consumer : "unnamed";

	return error_set(error, EBUSY, "line %u (%s) of %s is held by \"%s\": %s", line->offset,
	                 line_role_names[role], chip->path, consumer,
	                 held_advice(wiring, role, consumer));
}
