// SPDX-License-Identifier: MIT
/*
 * A kernel module that stands in for a Raspberry Pi with a Waveshare HAT and an SSD16xx panel: an
 * SPI controller and a GPIO chip, under the kernel's own spidev and gpiolib. It drives BUSY, and
 * logs the rest to /sys/kernel/debug/epdd-board/log for replay.c, one event a line:
 *
 *   MICROSECONDS reset LEVEL      MICROSECONDS command HEX      MICROSECONDS idle 0
 *   MICROSECONDS power LEVEL      MICROSECONDS data HEX         (BUSY was read, and was idle)
 *
 * An emulated guest can stall for any length of time, so BUSY rises within the command's own
 * transfer, and its time starts to run only once it has been seen.
 */
#include <linux/debugfs.h>
#include <linux/gpio/driver.h>
#include <linux/irq.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/spi/spi.h>
#include <linux/vmalloc.h>

#define LOG_BYTES (16 << 20)
#define LOG_LINE_OVERHEAD 64
#define LINE_COUNT 28

enum {
	LINE_RESET = 17,
	LINE_POWER = 18,
	LINE_BUSY = 24,
	LINE_DC = 25
};
enum {
	COMMAND_DEEP_SLEEP = 0x10,
	COMMAND_SOFT_RESET = 0x12,
	COMMAND_ACTIVATE = 0x20
};
enum panel_state {
	PANEL_IDLE,
	PANEL_BUSY_UNSEEN,
	PANEL_BUSY,
	PANEL_ASLEEP
};

static unsigned int busy_ms = 300;
module_param(busy_ms, uint, 0644);
MODULE_PARM_DESC(busy_ms, "How long BUSY stays high once seen");

static bool unplugged;
module_param(unplugged, bool, 0644);
MODULE_PARM_DESC(unplugged, "No panel: writes succeed and go nowhere, and BUSY stays low");

static DEFINE_MUTEX(lock);
static struct debugfs_blob_wrapper event_log;
static DECLARE_BITMAP(levels, LINE_COUNT);
static DECLARE_BITMAP(outputs, LINE_COUNT);
static enum panel_state state;
static bool edges_wanted;
static struct gpio_chip chip;

/* A full log drops events, which the replay then shows as a wrong picture. */
static void log_event(const char *name, const u8 *bytes, size_t size)
{
	char *start = event_log.data, *end = start + event_log.size;

	if (event_log.size + 2 * size + LOG_LINE_OVERHEAD > LOG_BYTES)
		return;
	end += sprintf(end, "%lld %s ", ktime_to_us(ktime_get()), name);
	end = bin2hex(end, bytes, size);
	*end++ = '\n';
	event_log.size = end - start;
}

static void log_level(const char *name, u8 level)
{
	log_event(name, &level, 1);
}

/* Only this edge is reported: gpiolib reads the line at each, which would count as seeing BUSY. */
static void busy_end(struct work_struct *work)
{
	mutex_lock(&lock);
	if (state == PANEL_BUSY)
		state = PANEL_IDLE;
	mutex_unlock(&lock);
	if (READ_ONCE(edges_wanted))
		handle_nested_irq(irq_find_mapping(chip.irq.domain, LINE_BUSY));
}
static DECLARE_DELAYED_WORK(busy_timer, busy_end);

static bool busy_read(void)
{
	if (state == PANEL_BUSY_UNSEEN) {
		state = PANEL_BUSY;
		mod_delayed_work(system_wq, &busy_timer, msecs_to_jiffies(busy_ms));
	}
	if (state == PANEL_IDLE)
		log_level("idle", 0);
	return state != PANEL_IDLE && !unplugged;
}

static void panel_take(const u8 *bytes, size_t size)
{
	bool is_data = test_bit(LINE_DC, levels);

	log_event(is_data ? "data" : "command", bytes, size);
	if (is_data || state == PANEL_ASLEEP)
		return;
	if (bytes[0] == COMMAND_SOFT_RESET || bytes[0] == COMMAND_ACTIVATE)
		state = PANEL_BUSY_UNSEEN;
	else if (bytes[0] == COMMAND_DEEP_SLEEP)
		state = PANEL_ASLEEP;
}

static int board_transfer(struct spi_controller *controller, struct spi_device *device,
                          struct spi_transfer *transfer)
{
	mutex_lock(&lock);
	if (transfer->tx_buf && !unplugged)
		panel_take(transfer->tx_buf, transfer->len);
	if (transfer->rx_buf)
		memset(transfer->rx_buf, 0, transfer->len);
	mutex_unlock(&lock);
	return 0;
}

static int line_get(struct gpio_chip *gpio, unsigned int line)
{
	int level;

	mutex_lock(&lock);
	level = line == LINE_BUSY ? busy_read() : test_bit(line, levels);
	mutex_unlock(&lock);
	return level;
}

/* A released line keeps its level, as on Raspberry Pi kernels. */
static void line_set(struct gpio_chip *gpio, unsigned int line, int level)
{
	mutex_lock(&lock);
	assign_bit(line, levels, level);
	if (line == LINE_RESET || line == LINE_POWER) {
		log_level(line == LINE_RESET ? "reset" : "power", !!level);
		if (!level)
			state = PANEL_IDLE;
	}
	mutex_unlock(&lock);
}

static int line_get_direction(struct gpio_chip *gpio, unsigned int line)
{
	return test_bit(line, outputs) ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static int line_make_input(struct gpio_chip *gpio, unsigned int line)
{
	clear_bit(line, outputs);
	return 0;
}

static int line_make_output(struct gpio_chip *gpio, unsigned int line, int level)
{
	set_bit(line, outputs);
	line_set(gpio, line, level);
	return 0;
}

static void edges_mask(struct irq_data *irq)
{
	WRITE_ONCE(edges_wanted, false);
	gpiochip_disable_irq(&chip, irqd_to_hwirq(irq));
}

static void edges_unmask(struct irq_data *irq)
{
	gpiochip_enable_irq(&chip, irqd_to_hwirq(irq));
	WRITE_ONCE(edges_wanted, true);
}

static int edges_set_type(struct irq_data *irq, unsigned int type)
{
	return irqd_to_hwirq(irq) == LINE_BUSY ? 0 : -EINVAL;
}

static const struct irq_chip edges = {
	.name = KBUILD_MODNAME,
	.irq_mask = edges_mask,
	.irq_unmask = edges_unmask,
	.irq_set_type = edges_set_type,
	.flags = IRQCHIP_IMMUTABLE,
	GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

static int add_gpio(struct device *parent)
{
	chip = (struct gpio_chip){
		.label = "pinctrl-bcm2835",
		.parent = parent,
		.owner = THIS_MODULE,
		.base = -1,
		.ngpio = LINE_COUNT,
		.can_sleep = true,
		.get = line_get,
		.set = line_set,
		.get_direction = line_get_direction,
		.direction_input = line_make_input,
		.direction_output = line_make_output,
	};
	chip.irq.threaded = true;
	chip.irq.handler = handle_simple_irq;
	gpio_irq_chip_set_chip(&chip.irq, &edges);
	return gpiochip_add_data(&chip, NULL);
}

static int add_spi(struct device *parent)
{
	/* spidev binds only to the devices on its list, and this is one. */
	struct spi_board_info info = { .modalias = "dh2228fv", .max_speed_hz = 125000000 };
	struct spi_controller *controller = spi_alloc_master(parent, 0);
	int r;

	if (!controller)
		return -ENOMEM;
	controller->bus_num = 0;
	controller->num_chipselect = 1;
	controller->mode_bits = SPI_CPOL | SPI_CPHA | SPI_CS_HIGH | SPI_NO_CS | SPI_3WIRE;
	controller->bits_per_word_mask = SPI_BPW_MASK(8);
	controller->transfer_one = board_transfer;
	r = spi_register_controller(controller);
	if (r < 0)
		return r;
	return spi_new_device(controller, &info) ? 0 : -ENODEV;
}

/* Nothing is ever undone: the module cannot be unloaded, and a failure here ends the test. */
static int __init board_init(void)
{
	struct platform_device *board;

	event_log.data = vmalloc(LOG_BYTES);
	if (!event_log.data)
		return -ENOMEM;
	debugfs_create_blob("log", 0400, debugfs_create_dir("epdd-board", NULL), &event_log);

	board = platform_device_register_simple(KBUILD_MODNAME, PLATFORM_DEVID_NONE, NULL, 0);
	if (IS_ERR(board))
		return PTR_ERR(board);
	return add_gpio(&board->dev) ?: add_spi(&board->dev);
}
module_init(board_init);

MODULE_DESCRIPTION("A board with an e-paper panel, for epdd's tests");
MODULE_LICENSE("Dual MIT/GPL");
