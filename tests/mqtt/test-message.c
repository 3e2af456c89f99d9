/* SPDX-License-Identifier: MIT */
/* Topics, which requests cover which, durations, and how a message ages. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "mqtt/payload/message.h"

#define TEXT "'method': 'text', 'text': 'x'"

/* From the members of a JSON object, with ' for ". */
static struct message *command(const char *members)
{
	struct message *message;
	char json[256];

	snprintf(json, sizeof(json), "{%s}", members);
	for (char *quote = json; (quote = strchr(quote, '\''));)
		*quote = '"';
	message = message_new("epdd/shop/main/command", json, strlen(json));
	assert_string_equal(message->error.message, "");
	return message;
}

static void test_topics(void **state)
{
	static const char *const bad[] = {
		"",
		"epdd",
		"epdd/shop",
		"epdd/shop/",
		"epdd/group/text",
		"epdd/shop//text",
		"epdd/shop/a b/text",
		"epdd/shop/main/text/",
		"epdd/shop/a/b/text",
		"other/shop/text",
	};
	struct address address;
	struct error error;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_true(topic_parse(bad[i], &address, &error) < 0);

	assert_int_equal(topic_parse("epdd/group/text/image/qr", &address, &error), 0);
	assert_true(address.group);
	assert_string_equal(address.owner, "text");
	assert_string_equal(address.display, "image");
	assert_int_equal(address.leaf, LEAF_QR);

	assert_int_equal(topic_parse("epdd/shop/image", &address, &error), 0);
	assert_false(address.group);
	assert_string_equal(address.display, "auto");
}

static void test_covering(void **state)
{
	/* Each row has an x for every row that it covers when it comes later. */
	static const char *const rows[][2] = {
		{ "xxxx.........", TEXT },
		{ ".............", TEXT ", 'region': '50%x9-0-0'" },
		{ ".............", TEXT ", 'background': 'transparent'" },
		{ ".............", "'method': 'pixels', 'width': 1, 'height': 1, 'data': '/w=='" },
		{ "xxxx.........", TEXT ", 'merge': false" },
		{ ".....xxx.....", TEXT ", 'layer': 'a'" },
		{ ".....xxx.....", TEXT ", 'layer': 'a', 'region': '9x9'" },
		{ ".....xxx.....", "'method': 'remove', 'layer': 'a'" },
		{ "........x....", TEXT ", 'layer': 'b'" },
		{ "xxxx.xxxxxx..", "'method': 'clear'" },
		{ "..........x..", "'method': 'refresh'" },
		{ ".............", "'method': 'sleep'" },
		{ ".............", "'method': 'snapshot'" },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		CLEANUP(message_freep) struct message *later = command(rows[i][1]);
		char found[ARRAY_SIZE(rows) + 1] = "";

		for (size_t j = 0; j < ARRAY_SIZE(rows); j++) {
			CLEANUP(message_freep) struct message *earlier = command(rows[j][1]);

			found[j] = request_covers(&later->request, &earlier->request) ? 'x' : '.';
		}
		assert_string_equal(found, rows[i][0]);
	}
}

static void test_deadlines(void **state)
{
	/* In seconds, for an alert of 100 s that arrives at 1000 after boot and 5000 on the wall.
	 */
	static const struct {
		uint64_t time, not_before, message_expiry, deadline;
	} cases[] = {
		{ .not_before = 1000, .deadline = 1100 },
		{ .not_before = 940, .deadline = 1040 },
		{ .deadline = 0 },
		{ .time = 4970, .deadline = 1070 },
		{ .time = 4900, .not_before = 1000, .deadline = 0 },
		/* The publisher's clock is a little ahead. */
		{ .time = 5001, .deadline = 1100 },
		{ .time = 5290, .deadline = 1100 },
		{ .time = 5030, .not_before = 800, .deadline = 1100 },
		/* The box's clock is behind, as it is after a boot with no battery. */
		{ .time = 9000, .deadline = 0 },
		{ .time = 9000, .not_before = 1000, .deadline = 1100 },
		{ .message_expiry = 20, .deadline = 1020 },
		{ .message_expiry = 20, .not_before = 1000, .deadline = 1100 },
		{ .message_expiry = 86400, .deadline = 0 },
	};
	CLEANUP(message_freep)
	struct message *alert = command(TEXT ", 'layer': 'a', 'expire': 100");

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct age_clues clues = { 1000 * SECOND, 5000 * SECOND,
			                         cases[i].not_before * SECOND,
			                         cases[i].message_expiry * SECOND };

		alert->request.time = cases[i].time * SECOND;
		message_set_times(alert, &clues);
		assert_int_equal(alert->deadline, cases[i].deadline * SECOND);
	}
}

static void test_delays(void **state)
{
	/* As above, for a layer that appears after 60 s and then stays for 100 s. */
	static const struct {
		uint64_t time, not_before, message_expiry, appears, deadline;
	} cases[] = {
		{ .not_before = 1000, .appears = 1060, .deadline = 1160 },
		{ .time = 4980, .appears = 1040, .deadline = 1140 },
		{ .time = 4900, .appears = 0, .deadline = 1060 },
		{ .time = 4840, .appears = 0, .deadline = 0 },
		{ .time = 5030, .appears = 1060, .deadline = 1160 },
		{ .not_before = 970, .appears = 1060, .deadline = 1130 },
		{ .message_expiry = 150, .appears = 1060, .deadline = 1150 },
		{ .appears = 1060, .deadline = 0 },
	};
	CLEANUP(message_freep)
	struct message *notice = command(TEXT ", 'layer': 'a', 'delay': 60, 'expire': 100");

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct age_clues clues = { 1000 * SECOND, 5000 * SECOND,
			                         cases[i].not_before * SECOND,
			                         cases[i].message_expiry * SECOND };

		notice->request.time = cases[i].time * SECOND;
		message_set_times(notice, &clues);
		assert_int_equal(notice->appears, cases[i].appears * SECOND);
		assert_int_equal(notice->deadline, cases[i].deadline * SECOND);
	}
}

static void test_home_assistant_durations(void **state)
{
	static const struct {
		const char *text;
		uint64_t duration;
	} cases[] = {
		{ "00:10:00", 10 * MINUTE },
		{ "0:00:09", 9 * SECOND },
		{ "01:30", 90 * MINUTE },
		{ "48:00:00", 2 * DAY },
		{ "0:00:01.500000", 1500 * MSEC },
		{ "1 day, 0:00:00", DAY },
		{ "2 days, 3:04:05", 2 * DAY + 3 * HOUR + 4 * MINUTE + 5 * SECOND },
		{ "10min", 10 * MINUTE },
	};
	char members[200];

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		CLEANUP(message_freep) struct message *message = NULL;

		snprintf(members, sizeof(members),
		         TEXT ", 'layer': 'a', 'expire': '%s', 'delay': '%s'", cases[i].text,
		         cases[i].text);
		message = command(members);
		assert_int_equal(message->request.expire, cases[i].duration);
		assert_int_equal(message->request.delay, cases[i].duration);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_topics),
		cmocka_unit_test(test_covering),
		cmocka_unit_test(test_deadlines),
		cmocka_unit_test(test_delays),
		cmocka_unit_test(test_home_assistant_durations),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
