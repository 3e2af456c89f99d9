/* SPDX-License-Identifier: MIT */
/* spidev, as strict as it is on arm64. */
#include <errno.h>
#include <linux/spi/spidev.h>
#include <string.h>

#include "board.h"

#define DMA_ALIGNMENT 128U
#define READ_MAX_HZ 2000000U
/* Longer transfers are taken to be pixels. */
#define PARAMETERS_MAX 16U

static const struct spi_ioc_transfer *transfer_of(const struct handle *handle)
{
	return (const struct spi_ioc_transfer *)handle->packet.payload;
}

static uint32_t clock_of(const struct handle *handle)
{
	uint32_t hz = transfer_of(handle)->speed_hz;

	return hz ? hz : (uint32_t)handle->node->hz;
}

uint64_t spi_wire_time(const struct handle *handle)
{
	if (!board.real_time || handle->packet.request != SPI_IOC_MESSAGE(1))
		return 0;
	return 8 * SECOND * transfer_of(handle)->len / clock_of(handle);
}

static bool is_selected(const struct panel *panel, const struct node *node)
{
	if (panel_line(panel, LINE_CS))
		return panel->spi->bus == node->bus && panel_selected_chips(panel);
	return panel->spi == node && !(node->mode & SPI_NO_CS);
}

/* NULL if the panel can make out the transfer. */
static const char *find_wire_fault(const struct panel *panel, const struct handle *handle)
{
	const struct spi_ioc_transfer *one = transfer_of(handle);
	const struct line *dc = panel_line(panel, LINE_DC);
	const bool shared_wire_read = one->rx_buf && !panel->no_dc;

	if (handle->node->mode & ~(SPI_3WIRE | SPI_NO_CS))
		return "SPI mode is not 0";
	if ((one->bits_per_word ? one->bits_per_word : handle->node->word_bits) != 8)
		return "words are not 8 bits";
	if (clock_of(handle) > (shared_wire_read ? READ_MAX_HZ : sim_model(panel->sim)->spi_max_hz))
		return "the clock is too fast";
	if (shared_wire_read && !(handle->node->mode & SPI_3WIRE))
		return "a read without SPI_3WIRE";
	if (shared_wire_read && !panel->may_answer && !panel->unplugged)
		return "chip select rose between a command and its reply";
	if (panel_line(panel, LINE_CS2) && dc && dc->level && !panel->in_command &&
	    !panel->unplugged)
		return "the selects of two chips rose between a command and its data";
	return NULL;
}

static void reach_panel(struct panel *panel, struct handle *handle, uint32_t size)
{
	const struct spi_ioc_transfer *one = transfer_of(handle);
	const char *fault = find_wire_fault(panel, handle);
	uint8_t *bytes = handle->packet.payload + sizeof(*one);

	panel->max_hz = MAX_OF(panel->max_hz, clock_of(handle));
	if (fault) {
		panel->wire_faults++;
		error_set(&panel->last_wire_fault, EIO, "%s", fault);
	} else if (panel->no_dc) {
		panel_exchange(panel, bytes, size, one->rx_buf);
	} else if (one->tx_buf) {
		panel_hear(panel, bytes, size);
	} else if (!panel->unplugged) {
		sim_read(panel->sim, bytes, size);
	}
	if (!one->cs_change && !panel_line(panel, LINE_CS))
		panel_deselect(panel);
}

static int transfer(struct handle *handle)
{
	const struct spi_ioc_transfer *one = transfer_of(handle);
	struct node *node = handle->node;
	uint32_t padded = (one->len + DMA_ALIGNMENT - 1) / DMA_ALIGNMENT * DMA_ALIGNMENT;
	bool fails = node->errors > 0 && one->len > PARAMETERS_MAX;
	bool answered = false;
	uint32_t size = fails ? one->len / 2 : one->len;

	if (padded > (uint32_t)node->bufsiz)
		return -EMSGSIZE;
	if (one->rx_buf && !one->tx_buf)
		memset(handle->packet.payload + sizeof(*one), 0xFF, one->len);
	if (one->rx_buf)
		handle->reply_size = sizeof(*one) + one->len;
	for (size_t i = 0; i < board.panel_count; i++) {
		if (is_selected(&board.panels[i], node)) {
			reach_panel(&board.panels[i], handle, size);
			answered |= board.panels[i].no_dc;
		}
	}
	/* Only an IT8951 drives MISO. */
	if (one->rx_buf && one->tx_buf && !answered)
		memset(handle->packet.payload + sizeof(*one), 0, one->len);
	node->errors -= fails;
	node->bytes += size;
	node->calls++;
	return fails ? -EIO : (int)size;
}

int spi_call(struct handle *handle)
{
	uint8_t *argument = handle->packet.payload;
	struct node *node = handle->node;

	if (handle->vanished)
		return -ESHUTDOWN;
	switch (handle->packet.request) {
	case SPI_IOC_MESSAGE(1):
		handle->reply_size = 0;
		return transfer(handle);
	case SPI_IOC_RD_MODE:
		*argument = (uint8_t)node->mode;
		return 0;
	case SPI_IOC_WR_MODE:
		if (*argument & node->refused_modes)
			return -EINVAL;
		node->mode = *argument;
		return 0;
	case SPI_IOC_WR_BITS_PER_WORD:
		if (*argument != 8)
			return -EINVAL;
		node->word_bits = *argument;
		return 0;
	case SPI_IOC_WR_MAX_SPEED_HZ:
		if (*(const int *)argument <= 0)
			return -EINVAL;
		node->hz = *(const int *)argument;
		return 0;
	default:
		return -ENOTTY;
	}
}
