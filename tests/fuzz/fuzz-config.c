/* SPDX-License-Identifier: MIT */
#include "fuzz.h"

#include "config/config.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(freep) struct config *config = NULL;
	struct error error = { "" };

	if (config_parse("fuzz.conf", data, size, &config, &error) < 0) {
		require_message(&error);
		return 0;
	}
	for (size_t i = 0; i < config->count; i++) {
		const struct display_config *display = &config->displays[i];

		require(display->name[0] && !strchr(display->name, '/'));
		require(view_area(&display->view, display->model).width > 0);
		require(display->wiring.spi_hz > 0 &&
		        display->wiring.spi_hz <= display->model->spi_max_hz);
		require(display->rules.refresh_every > 0);
	}
	return 0;
}
