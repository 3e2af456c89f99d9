/* SPDX-License-Identifier: MIT */
/* Examines a wiring's devices and lines without taking them. */
#include "panel/linux/inspect.h"

#include "panel/linux/gpiochip.h"
#include "panel/linux/spi.h"

static void inspect_line(const struct gpiochip *chip, const struct wiring *wiring,
                         enum line_role role, struct line_inspection *result)
{
	struct finding *finding = &result->finding;
	struct gpiochip_line line;

	finding->code = gpiochip_find_line(chip, wiring, role, &line, &finding->error);
	result->examined = finding->code < 0 || line.wanted || line.info.used;
	if (finding->code < 0)
		return;
	result->offset = line.offset;
	if (!line.info.used)
		return;
	snprintf(result->holder, sizeof(result->holder), "%s", line.info.consumer);
	if (line.wanted)
		finding->code =
			gpiochip_line_held_error(chip, wiring, role, &line, &finding->error);
}

void link_linux_inspect(const struct wiring *wiring, struct inspection *inspection)
{
	CLEANUP(spi_close) struct spi spi = { .fd = -1 };
	CLEANUP(gpiochip_close) struct gpiochip chip = { 0 };

	*inspection = (struct inspection){ 0 };
	inspection->spi.code = spi_open(&spi, wiring->spi, &inspection->spi.error);
	inspection->spi_chunk = spi.chunk;

	inspection->chip.code = gpiochip_open(&chip, wiring->gpiochip, &inspection->chip.error);
	if (inspection->chip.code < 0)
		return;
	snprintf(inspection->chip_path, sizeof(inspection->chip_path), "%s", chip.path);
	snprintf(inspection->chip_label, sizeof(inspection->chip_label), "%s",
	         gpio_chip_label(chip.gpio));
	for (enum line_role role = 0; role < LINE_COUNT; role++)
		inspect_line(&chip, wiring, role, &inspection->lines[role]);
}
