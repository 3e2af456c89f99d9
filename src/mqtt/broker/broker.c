/* SPDX-License-Identifier: MIT */
/* Keeps the connection up, and takes each one through backlog and replay to live. */
#include "mqtt/broker/broker.h"

#include <errno.h>
#include <mosquitto.h>
#include <mqtt_protocol.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <systemd/sd-daemon.h>

#include "common/clock.h"
#include "common/log.h"
#include "mqtt/broker/connect.h"
#include "mqtt/broker/topic.h"
#include "mqtt/timer.h"

#define QOS 1
#define TICK (5 * SECOND)
#define RETRY_MIN (250 * MSEC)
#define RETRY_MAX (30 * SECOND)
#define MAX_UNACKNOWLEDGED 8192
/* Ends a phase even if messages keep coming in every round trip. */
#define MAX_ROUNDS 200
/* How long after the last retained message to give up on the end marker. */
#define MARKER_TIMEOUT (10 * SECOND)

/* The broker tags each message with the identifier of the subscription that brought it. */
enum subscription {
	SUBSCRIPTION_STREAM = 1, /* the retain flag says that it was published as retained */
	SUBSCRIPTION_REPLAY,     /* the retain flag says that it is the broker's stored copy */
};

struct broker {
	const struct settings *settings;
	struct broker_listener listener;
	struct mosquitto *client;
	sd_event_source *socket, *timer;

	enum phase phase;
	int probe;  /* the packet identifier of the round trip under way */
	bool quiet; /* no message has come during it */
	unsigned rounds;

	/* The end of the replay; see start_replay(). */
	unsigned markers_left;
	bool replay_complete; /* both came, so no stored copy is still on its way */
	uint64_t marker_due;  /* when to stop waiting for them */

	uint64_t connected_at, retry_delay;
	unsigned unacknowledged;
	bool connection_logged, denial_reported;
	struct error cause, reported; /* why this connection ended, and why the one before did */
};

static void set_phase(struct broker *broker, enum phase phase)
{
	broker->phase = phase;
	broker->rounds = 0;
	broker->probe = 0;
	broker->markers_left = 0;
	broker->replay_complete &= phase == PHASE_LIVE;
	broker->listener.phase(broker->listener.userdata, phase);
}

/* Keeps the first cause, since later errors only follow from it. */
static void note_cause(struct broker *broker, const char *cause)
{
	if (!broker->cause.message[0])
		error_set(&broker->cause, EIO, "%s", cause);
}

static void lose_connection(struct broker *broker, const char *cause)
{
	uint64_t now = clock_us(CLOCK_MONOTONIC);

	note_cause(broker, cause);
	if (strcmp(broker->cause.message, broker->reported.message) != 0) {
		log_warning("No connection to %s, retrying: %s", broker->settings->broker,
		            broker->cause.message);
		sd_notifyf(0, "STATUS=No connection to the broker: %s", broker->cause.message);
	}
	broker->reported = broker->cause;
	broker->cause.message[0] = '\0';

	broker->socket = sd_event_source_disable_unref(broker->socket);
	if (mosquitto_socket(broker->client) >= 0)
		shutdown(mosquitto_socket(broker->client), SHUT_RDWR);
	if (broker->phase != PHASE_OFFLINE) {
		if (now - broker->connected_at > RETRY_MAX)
			broker->retry_delay = RETRY_MIN;
		set_phase(broker, PHASE_OFFLINE);
	}

	/* The clock's last digits add jitter, so that a fleet does not reconnect all at once. */
	sd_event_source_set_enabled(broker->timer, SD_EVENT_OFF);
	timer_start(broker->timer, broker->retry_delay / 2000 * (1000 + now % 1000));
	broker->retry_delay = MIN_OF(2 * broker->retry_delay, RETRY_MAX);
}

static char *marker_topic(const struct broker *broker, char topic[TOPIC_SIZE])
{
	return topic_format(topic, broker->settings->id, NULL, LEAF_STATUS);
}

/* Returns the packet identifier. */
static int subscribe(struct broker *broker, char *const *filters, unsigned count,
                     enum subscription subscription, int options)
{
	mosquitto_property *properties = NULL;
	int packet_id = 0;

	mosquitto_property_add_varint(&properties, MQTT_PROP_SUBSCRIPTION_IDENTIFIER, subscription);
	mosquitto_subscribe_multiple(broker->client, &packet_id, (int)count, filters, QOS, options,
	                             properties);
	mosquitto_property_free_all(&properties);
	return packet_id;
}

/* A second subscription to a filter replaces the first, and no message falls between them. */
static int subscribe_to_content(struct broker *broker, enum subscription subscription, int options)
{
	const struct settings *settings = broker->settings;
	char filters[1 + MAX_GROUPS][TOPIC_SIZE], *list[1 + MAX_GROUPS];

	list[0] = topic_filter(filters[0], false, settings->id);
	for (unsigned i = 0; i < settings->group_count; i++)
		list[1 + i] = topic_filter(filters[1 + i], true, settings->groups[i]);
	return subscribe(broker, list, 1 + settings->group_count, subscription, options);
}

static int subscribe_to_stream(struct broker *broker)
{
	return subscribe_to_content(broker, SUBSCRIPTION_STREAM,
	                            MQTT_SUB_OPT_NO_LOCAL | MQTT_SUB_OPT_RETAIN_AS_PUBLISHED |
	                                    MQTT_SUB_OPT_SEND_RETAIN_NEVER);
}

/*
 * MQTT does not mark the end of the backlog. But each acknowledgement makes the broker send more
 * at once, so a round trip that brings no message shows that none is left.
 */
static void probe(struct broker *broker)
{
	broker->probe = subscribe_to_stream(broker);
	broker->quiet = broker->rounds++ > 0;
}

/*
 * A broker may fetch retained messages long after its SUBACK, and tag them with whichever
 * subscription is in place by then (EMQX does). So the replay's subscription has to stay until
 * all have come. The box's own retained status marks that moment: it comes once among the
 * others, and once more after them, for a second subscription to that topic alone.
 */
static void start_replay(struct broker *broker)
{
	char topic[TOPIC_SIZE], *marker = marker_topic(broker, topic);

	set_phase(broker, PHASE_REPLAY);
	subscribe_to_content(broker, SUBSCRIPTION_REPLAY, MQTT_SUB_OPT_NO_LOCAL);
	subscribe(broker, &marker, 1, SUBSCRIPTION_REPLAY, 0);
	broker->markers_left = 2;
	broker->marker_due = clock_us(CLOCK_MONOTONIC) + MARKER_TIMEOUT;
}

static void end_replay(struct broker *broker)
{
	char topic[TOPIC_SIZE];

	broker->markers_left = 0;
	mosquitto_unsubscribe(broker->client, NULL, marker_topic(broker, topic));
	probe(broker);
}

static void on_connect(struct mosquitto *client, void *userdata, int reason, int session_present,
                       const mosquitto_property *properties)
{
	struct broker *broker = userdata;
	char topic[TOPIC_SIZE];

	(void)client;
	(void)properties;
	if (reason != MQTT_RC_SUCCESS) {
		note_cause(broker, connect_explain_refusal(reason));
		return;
	}
	broker->connected_at = clock_us(CLOCK_MONOTONIC);
	broker->connection_logged = broker->denial_reported = false;
	if (session_present & 1) {
		set_phase(broker, PHASE_BACKLOG);
		probe(broker);
	} else {
		/* A broker that has no session for this box may have no end marker either. */
		broker_publish(broker, marker_topic(broker, topic), BOX_OFFLINE,
		               strlen(BOX_OFFLINE), true);
		/* mosquitto 2.0.11 keeps the options of a filter's first subscription for ever. */
		subscribe_to_stream(broker);
		start_replay(broker);
	}
}

static void report_denial(struct broker *broker, const char *action, int reason)
{
	if (reason < MQTT_RC_UNSPECIFIED || broker->denial_reported)
		return;
	log_warning("The broker refuses %s (%s); check its ACL", action,
	            mosquitto_reason_string(reason));
	broker->denial_reported = true;
}

static void on_subscribe(struct mosquitto *client, void *userdata, int packet_id, int count,
                         const int *reasons)
{
	struct broker *broker = userdata;

	(void)client;
	for (int i = 0; i < count; i++)
		report_denial(broker, "a subscription", reasons[i]);
	if (packet_id != broker->probe)
		return;

	if (!broker->quiet && broker->rounds < MAX_ROUNDS) {
		probe(broker);
	} else if (broker->phase == PHASE_BACKLOG) {
		start_replay(broker);
	} else {
		if (!broker->connection_logged)
			log_info("Connected to %s as %s", broker->settings->broker,
			         broker->settings->id);
		broker->connection_logged = true;
		sd_notify(0, "STATUS=Connected");
		broker->reported.message[0] = '\0';
		set_phase(broker, PHASE_LIVE);
	}
}

static void count_marker(struct broker *broker, const char *topic)
{
	char marker[TOPIC_SIZE];

	broker->marker_due = clock_us(CLOCK_MONOTONIC) + MARKER_TIMEOUT;
	if (strcmp(topic, marker_topic(broker, marker)) == 0 && --broker->markers_left == 0) {
		broker->replay_complete = true;
		end_replay(broker);
	}
}

/* The caller frees the value. */
static char *find_user_property(const mosquitto_property *property, const char *wanted)
{
	for (bool skip = false; property; skip = true) {
		CLEANUP(freep) char *name = NULL;
		CLEANUP(freep) char *value = NULL;

		property = mosquitto_property_read_string_pair(property, MQTT_PROP_USER_PROPERTY,
		                                               &name, &value, skip);
		if (name && strcmp(name, wanted) == 0)
			return TAKE(value);
	}
	return NULL;
}

static bool is_for_us(struct broker *broker, const char *topic)
{
	struct address address;
	struct error ignored;
	char filter[TOPIC_SIZE];

	if (topic_parse(topic, &address, &ignored) >= 0 && address.leaf > LEAF_COMMAND)
		return false;
	if (!address.group || settings_has_group(broker->settings, address.owner))
		return true;
	/* The session still subscribes to a group that the settings have left. */
	mosquitto_unsubscribe(broker->client, NULL, topic_filter(filter, true, address.owner));
	return false;
}

static void on_message(struct mosquitto *client, void *userdata,
                       const struct mosquitto_message *message,
                       const mosquitto_property *properties)
{
	CLEANUP(freep) char *time = find_user_property(properties, "time");
	struct broker *broker = userdata;
	uint32_t subscription = 0, message_expiry = 0;
	struct delivery delivery;

	(void)client;
	broker->quiet = false;
	mosquitto_property_read_varint(properties, MQTT_PROP_SUBSCRIPTION_IDENTIFIER, &subscription,
	                               false);
	if (broker->markers_left && message->retain && subscription == SUBSCRIPTION_REPLAY)
		count_marker(broker, message->topic);
	if (!is_for_us(broker, message->topic))
		return;
	mosquitto_property_read_int32(properties, MQTT_PROP_MESSAGE_EXPIRY_INTERVAL,
	                              &message_expiry, false);
	delivery = (struct delivery){
		.topic = message->topic,
		.payload = message->payload,
		.size = (size_t)message->payloadlen,
		.retained = message->retain,
		.replayed = message->retain && subscription == SUBSCRIPTION_REPLAY &&
		            !broker->replay_complete,
		.maybe_retained = !message->retain && subscription == SUBSCRIPTION_REPLAY,
		.packet_id = message->qos > 0 ? message->mid : 0,
		.message_expiry = message_expiry * SECOND,
		.time = time,
	};
	/* If the acknowledgement failed, the library reports errno only after this returns. */
	const int saved_errno = errno;
	broker->listener.delivery(broker->listener.userdata, &delivery);
	errno = saved_errno;
}

static void on_publish(struct mosquitto *client, void *userdata, int packet_id, int reason,
                       const mosquitto_property *properties)
{
	struct broker *broker = userdata;

	(void)client;
	(void)packet_id;
	(void)properties;
	broker->unacknowledged -= broker->unacknowledged > 0;
	report_denial(broker, "what this box publishes", reason);
}

static void on_disconnect(struct mosquitto *client, void *userdata, int reason)
{
	(void)client;
	if (reason >= MQTT_RC_UNSPECIFIED)
		note_cause(userdata, connect_explain_refusal(reason));
}

/* The library tells why TLS failed only in its log. */
static void on_log(struct mosquitto *client, void *userdata, int level, const char *line)
{
	(void)client;
	if (level == MOSQ_LOG_ERR)
		note_cause(userdata, line);
}

/* Returns whether the connection survived the library call that gave `status`. */
static bool survived(struct broker *broker, int status)
{
	if (status == MOSQ_ERR_SUCCESS && mosquitto_socket(broker->client) >= 0)
		return true;
	lose_connection(broker, connect_explain(status));
	return false;
}

static int on_socket(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
	struct broker *broker = userdata;

	(void)source;
	(void)fd;
	if (events & ~(uint32_t)EPOLLOUT) {
		errno = 0;
		if (!survived(broker, mosquitto_loop_read(broker->client, 1)))
			return 0;
		/* The library would wait for ever on a socket that died in the TLS handshake. */
		if (broker->phase == PHASE_OFFLINE && (events & (EPOLLERR | EPOLLHUP)) &&
		    !survived(broker, MOSQ_ERR_CONN_LOST))
			return 0;
		if (broker->phase == PHASE_LIVE)
			broker->listener.contact(broker->listener.userdata);
	}
	if (mosquitto_want_write(broker->client))
		survived(broker, mosquitto_loop_write(broker->client, 1));
	return 0;
}

static int before_poll(sd_event_source *source, void *userdata)
{
	struct broker *broker = userdata;

	return sd_event_source_set_io_events(
		source, EPOLLIN | (mosquitto_want_write(broker->client) ? EPOLLOUT : 0));
}

static int on_timer(sd_event_source *timer, uint64_t now, void *userdata)
{
	struct broker *broker = userdata;
	int r;

	timer_start(timer, TICK);
	if (broker->socket) {
		if (broker->markers_left && now >= broker->marker_due) {
			log_warning(
				"The broker did not return this box's retained status; check that its ACL lets the box write and read it");
			end_replay(broker);
		}
		survived(broker, mosquitto_loop_misc(broker->client));
		return 0;
	}
	if (!survived(broker, connect_to_broker(broker->client, broker->settings)))
		return 0;

	r = sd_event_add_io(sd_event_source_get_event(timer), &broker->socket,
	                    mosquitto_socket(broker->client), EPOLLIN, on_socket, broker);
	if (r >= 0)
		r = sd_event_source_set_prepare(broker->socket, before_poll);
	if (r < 0)
		lose_connection(broker, strerror(-r));
	return 0;
}

int broker_new(struct broker **out, sd_event *event, const struct settings *settings,
               const struct broker_listener *listener, struct error *error)
{
	CLEANUP(broker_freep) struct broker *broker = malloc(sizeof(*broker));
	int r;

	if (!broker)
		return error_no_memory(error);
	*broker = (struct broker){
		.settings = settings,
		.listener = *listener,
		.retry_delay = RETRY_MIN,
	};
	r = connect_new_client(&broker->client, settings, broker, error);
	if (r < 0)
		return r;
	mosquitto_connect_v5_callback_set(broker->client, on_connect);
	mosquitto_subscribe_callback_set(broker->client, on_subscribe);
	mosquitto_message_v5_callback_set(broker->client, on_message);
	mosquitto_publish_v5_callback_set(broker->client, on_publish);
	mosquitto_disconnect_callback_set(broker->client, on_disconnect);
	mosquitto_log_callback_set(broker->client, on_log);

	if (timer_new(event, &broker->timer, on_timer, broker) < 0)
		return error_no_memory(error);
	timer_start(broker->timer, 0);
	*out = TAKE(broker);
	return 0;
}

void broker_free(struct broker *broker)
{
	sd_event_source_disable_unref(broker->socket);
	sd_event_source_disable_unref(broker->timer);
	if (broker->phase != PHASE_OFFLINE)
		mosquitto_disconnect_v5(broker->client, MQTT_RC_DISCONNECT_WITH_WILL_MSG, NULL);
	mosquitto_destroy(broker->client);
	mosquitto_lib_cleanup();
	free(broker);
}

bool broker_is_live(const struct broker *broker)
{
	return broker->phase == PHASE_LIVE;
}

void broker_replay(struct broker *broker)
{
	start_replay(broker);
}

void broker_publish(struct broker *broker, const char *topic, const void *payload, size_t size,
                    bool retain)
{
	int status;

	if (broker->unacknowledged >= MAX_UNACKNOWLEDGED) {
		log_warning("The broker is not keeping up; dropping a message to %s", topic);
		return;
	}
	status = mosquitto_publish(broker->client, NULL, topic, (int)size, payload, QOS, retain);
	if (status == MOSQ_ERR_SUCCESS || status == MOSQ_ERR_NO_CONN)
		broker->unacknowledged++;
	else if (broker->socket)
		log_warning("Cannot publish to %s: %s", topic, mosquitto_strerror(status));
}

void broker_publish_json(struct broker *broker, const char *topic, const json_t *value, bool retain)
{
	CLEANUP(freep) char *text = json_dumps(value, JSON_COMPACT);

	if (text)
		broker_publish(broker, topic, text, strlen(text), retain);
}
