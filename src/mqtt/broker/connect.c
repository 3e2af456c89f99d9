/* SPDX-License-Identifier: MIT */
/* Sets up libmosquitto's client, connects it, and explains its errors. */
#include "mqtt/broker/connect.h"

#include <errno.h>
#include <mqtt_protocol.h>
#include <openssl/x509.h>
#include <signal.h>
#include <string.h>
#include <sys/time.h>

#include "mqtt/broker/topic.h"

#define KEEPALIVE_SECONDS 60
#define CONNECT_SECONDS 10
#define SESSION_SECONDS (365 * 24 * 3600)
/* Above the limit on payloads, so that one somewhat too large still comes, to be refused. */
#define PACKET_MAX_BYTES (64 * MIB)

/* Keeps OpenSSL from asking for a key's passphrase on the terminal. */
static int no_passphrase(char *buffer, int size, int writing, void *userdata)
{
	(void)buffer;
	(void)size;
	(void)writing;
	(void)userdata;
	return 0;
}

static int use_tls(struct mosquitto *client, const struct settings *settings)
{
	const char *system_authorities = settings->ca_file ? NULL : X509_get_default_cert_dir();

	return mosquitto_tls_set(client, settings->ca_file, system_authorities, settings->cert_file,
	                         settings->key_file, no_passphrase);
}

int connect_new_client(struct mosquitto **client, const struct settings *settings, void *userdata,
                       struct error *error)
{
	char name[NAME_MAX_LENGTH + 8], topic[TOPIC_SIZE];
	int status;

	snprintf(name, sizeof(name), "epdd-%s", settings->id);
	mosquitto_lib_init();
	*client = mosquitto_new(name, false, userdata);
	if (!*client)
		return error_no_memory(error);
	mosquitto_int_option(*client, MOSQ_OPT_PROTOCOL_VERSION, MQTT_PROTOCOL_V5);
	mosquitto_int_option(*client, MOSQ_OPT_TCP_NODELAY, 1);

	status = mosquitto_will_set(*client, topic_format(topic, settings->id, NULL, LEAF_STATUS),
	                            strlen(BOX_OFFLINE), BOX_OFFLINE, 1, true);
	if (!status && settings->username)
		status = mosquitto_username_pw_set(*client, settings->username, settings->password);
	if (!status && settings->tls)
		status = use_tls(*client, settings);
	if (status)
		return error_set(error, EINVAL, "cannot set up the connection: %s",
		                 mosquitto_strerror(status));
	return 0;
}

static void interrupt(int number)
{
	(void)number;
}

/*
 * mosquitto_connect_async() tries only a host's first address, which fails where IPv6 is set up
 * but has no route. So this blocks, and SIGALRM limits the time spent on each address.
 */
int connect_to_broker(struct mosquitto *client, const struct settings *settings)
{
	const struct itimerval off = { 0 };
	const struct itimerval on = { .it_interval.tv_sec = CONNECT_SECONDS,
		                      .it_value.tv_sec = CONNECT_SECONDS };
	mosquitto_property *properties = NULL;
	int status, cause;

	mosquitto_property_add_int32(&properties, MQTT_PROP_SESSION_EXPIRY_INTERVAL,
	                             SESSION_SECONDS);
	mosquitto_property_add_int32(&properties, MQTT_PROP_MAXIMUM_PACKET_SIZE, PACKET_MAX_BYTES);

	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = interrupt }, NULL);
	setitimer(ITIMER_REAL, &on, NULL);
	status = mosquitto_connect_bind_v5(client, settings->host, (int)settings->port,
	                                   KEEPALIVE_SECONDS, NULL, properties);
	cause = errno == EINTR ? ETIMEDOUT : errno;
	setitimer(ITIMER_REAL, &off, NULL);

	mosquitto_property_free_all(&properties);
	errno = cause;
	return status;
}

const char *connect_explain(int status)
{
	switch (status) {
	case MOSQ_ERR_SUCCESS:
	case MOSQ_ERR_NO_CONN:
	case MOSQ_ERR_CONN_LOST:
		return "it closed the connection; if that goes on, check that the port goes with mqtt:// or mqtts://, and that no other box has this id";
	case MOSQ_ERR_KEEPALIVE:
		return "it stopped answering";
	case MOSQ_ERR_EAI:
		return "its name cannot be looked up";
	default:
		return mosquitto_strerror(status);
	}
}

const char *connect_explain_refusal(int reason)
{
	switch (reason) {
	case MQTT_RC_BAD_USERNAME_OR_PASSWORD:
	case MQTT_RC_NOT_AUTHORIZED:
		return "it does not let this box in; check the user name and the password";
	case MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION:
	case MQTT_RC_SUBSCRIPTION_IDS_NOT_SUPPORTED:
		return "it must speak MQTT 5, with subscription identifiers";
	case MQTT_RC_SESSION_TAKEN_OVER:
		return "another box has connected with this id; give each its own";
	default:
		return mosquitto_reason_string(reason);
	}
}
