/* SPDX-License-Identifier: MIT */
/* Opens a display's link and driver, and runs the scheduler's operations on them. */
#include "daemon/hardware.h"

#include <errno.h>
#include <string.h>

#include "common/file.h"
#include "common/parse.h"
#include "panel/linux/link-linux.h"
#include "panel/sim/link-sim.h"

int hardware_init(struct hardware *hardware, const struct display_config *config,
                  const struct frame *glass)
{
	*hardware = (struct hardware){ .config = config };
	if (config->simulate == SIMULATE_NO)
		return 0;
	hardware->sim = sim_new(config->model, SIM_PLANES_SWAP);
	if (!hardware->sim)
		return -ENOMEM;
	sim_set_glass(hardware->sim, glass);
	return 0;
}

static void disconnect(struct hardware *hardware)
{
	if (hardware->driver)
		driver_free(TAKE(hardware->driver));
	link_free(TAKE(hardware->link));
	hardware->awake = false;
}

void hardware_finish(struct hardware *hardware)
{
	disconnect(hardware);
	if (hardware->sim)
		sim_free(TAKE(hardware->sim));
}

static int connect_panel(struct hardware *hardware, struct error *error)
{
	const struct display_config *config = hardware->config;
	const struct link_sim_setup setup = {
		.real_time = config->simulate == SIMULATE_REAL_TIME,
		.glass_path = config->glass[0] ? config->glass : NULL,
	};
	int r = hardware->sim
	                ? link_sim_open(&hardware->link, hardware->sim, &setup, error)
	                : link_linux_open(&hardware->link, &config->wiring, config->model, error);

	if (r < 0)
		return r;
	hardware->driver = driver_new(config->model, hardware->link, config->busy_timeout);
	if (!hardware->driver)
		return error_no_memory(error);
	driver_configure(hardware->driver, &(struct driver_setup){
						   .wiring = &config->wiring,
						   .has_worked = hardware->has_worked,
						   .vcom_millivolts = config->vcom,
					   });
	return 0;
}

static int drive(struct hardware *hardware, enum operation operation, const struct refresh *refresh,
                 struct operation_result *result)
{
	int r = hardware->driver ? 0 : connect_panel(hardware, &result->error);

	if (r < 0)
		return r;
	hardware->awake = operation == OPERATION_REFRESH || operation == OPERATION_MEASURE;
	switch (operation) {
	case OPERATION_REFRESH:
		r = driver_refresh(hardware->driver, refresh, &result->drove, &result->error);
		result->busy = driver_busy_time(hardware->driver);
		return r;
	case OPERATION_MEASURE:
		return driver_read_temperature(hardware->driver, &result->celsius, &result->error);
	case OPERATION_SLEEP:
		return driver_sleep(hardware->driver, &result->error);
	default:
		return driver_probe(hardware->driver, &result->error);
	}
}

static int read_hwmon(const char *path, int *celsius, struct error *error)
{
	CLEANUP(freep) uint8_t *data = NULL;
	size_t size = 0;
	int thousandths = 0;
	int r = file_read(path, 4 * KIB, &data, &size, error);

	if (r < 0)
		return r;
	data[strcspn((char *)data, "\r\n")] = '\0';
	if (parse_int((char *)data, -273000, 1000000, &thousandths, error) < 0)
		return error_set(
			error, EINVAL,
			"%s does not hold thousandths of a degree, as hwmon's temp1_input does",
			path);
	/* Rounded down, so that -0.5 is below freezing. */
	*celsius = (thousandths + 273000) / 1000 - 273;
	return 0;
}

struct operation_result hardware_run(struct hardware *hardware, enum operation operation,
                                     const struct refresh *refresh)
{
	const struct display_config *config = hardware->config;
	struct operation_result result = { 0 };

	if (operation == OPERATION_MEASURE && config->temperature == TEMPERATURE_FILE) {
		result.status =
			read_hwmon(config->temperature_file, &result.celsius, &result.error);
	} else {
		result.status = drive(hardware, operation, refresh, &result);
		if (result.status == 0 &&
		    (operation == OPERATION_PROBE || operation == OPERATION_REFRESH))
			hardware->has_worked = true;
		/* The device may have gone and come back, so the next try opens it afresh. */
		if (result.status < 0 &&
		    !(operation == OPERATION_MEASURE && result.status == -EOPNOTSUPP))
			disconnect(hardware);
	}
	if (result.status < 0 && !result.error.message[0])
		error_set(&result.error, -result.status, "%s", strerror(-result.status));
	result.awake = hardware->awake;
	return result;
}

int hardware_recover(const struct display_config *config, struct error *error)
{
	CLEANUP(hardware_finish) struct hardware hardware = { .config = config };
	int r = connect_panel(&hardware, error);

	return r < 0 ? r : driver_recover(hardware.driver, error);
}

uint64_t hardware_time_limit(const struct display_config *config)
{
	/* No family sends more than four bits a pixel, so this leaves a margin of two. */
	const uint64_t bits = 8 * (uint64_t)config->model->width * config->model->height;
	const struct panel_model *model = config->model;
	const struct reset_timing *reset =
		model->reset.pulses ? &model->reset : &config->wiring.reset;
	const uint64_t waits =
		model->pauses + reset->pulses * (reset->low + reset->high) + model->timed.reset;

	return 2 * MAX_OF(config->busy_timeout, model->timed.refresh) + PROBE_TRIES * waits +
	       bits * SECOND / config->wiring.spi_hz + 5 * SECOND;
}
