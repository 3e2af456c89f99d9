# SPDX-License-Identifier: MIT
"""A small MQTT 5 broker for one client, which fetches retained messages asynchronously.

As in EMQX, the SUBACK does not wait for them, and each is tagged with the options that its filter
has when it is delivered. Here they wait until the test calls release().
"""

import contextlib
import itertools
import json
import socket
import threading

CONNECT, CONNACK, PUBLISH, PUBACK, SUBSCRIBE, SUBACK, UNSUBSCRIBE, UNSUBACK = (
    1, 2, 3, 4, 8, 9, 10, 11)
SUBSCRIPTION_IDENTIFIER = 11
RETAIN_AS_PUBLISHED, RETAIN_HANDLING = 0x08, 0x30


def matches(topic_filter, topic):
    if topic_filter.endswith("#"):
        return topic.startswith(topic_filter[:-1])
    return topic == topic_filter


def split_string(data):
    end = 2 + int.from_bytes(data[:2], "big")
    return data[2:end].decode(), data[end:]


def read_packets(stream):
    while first := stream.read(1):
        length = 0
        for shift in itertools.count(0, 7):
            byte = stream.read(1)[0]
            length |= (byte & 0x7f) << shift
            if byte < 0x80:
                break
        yield first[0] >> 4, first[0] & 15, stream.read(length)


class SlowBroker:
    """Has what mqtt_harness.Bridge needs of a Broker. It queues nothing for an absent client."""

    process = None

    def __init__(self):
        self.server = socket.create_server(("127.0.0.1", 0))
        self.url = f"mqtt://127.0.0.1:{self.server.getsockname()[1]}"
        self.lock = threading.RLock()
        self.client = None
        self.retained, self.subscriptions = {}, {}
        self.fetches, self.heard = [], []
        self.markers, self.packet_ids = itertools.count(), itertools.count(1)
        self.thread = threading.Thread(target=self.serve)
        self.thread.start()

    def close(self):
        for connection in filter(None, [self.server, self.client]):
            with contextlib.suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)
        self.thread.join()
        self.server.close()

    def serve(self):
        handlers = {CONNECT: self.on_connect, PUBLISH: self.on_publish,
                    SUBSCRIBE: self.on_subscribe, UNSUBSCRIBE: self.on_unsubscribe}
        with contextlib.suppress(OSError):
            while True:
                self.client = self.server.accept()[0]
                with self.client, self.client.makefile("rb") as stream:
                    with contextlib.suppress(ConnectionError):
                        for kind, flags, body in read_packets(stream):
                            with self.lock:
                                handlers.get(kind, lambda *_: None)(flags, body)
                    with self.lock:
                        self.client = None

    def send(self, kind, body, flags=0):
        assert len(body) < 128, "the length must fit in one byte"
        with contextlib.suppress(ConnectionError):
            if self.client:
                self.client.sendall(bytes([kind << 4 | flags, len(body)]) + body)

    def on_connect(self, flags, body):
        self.send(CONNACK, bytes([bool(self.subscriptions), 0, 0]))

    def on_publish(self, flags, body):
        topic, rest = split_string(body)
        self.heard.append((topic, rest[3:]))
        if flags & 1 and topic.count("/") == 2:
            self.retained[topic] = rest[3:]
        self.send(PUBACK, rest[:2])

    def on_subscribe(self, flags, body):
        assert body[2:4] == bytes([2, SUBSCRIPTION_IDENTIFIER])
        rest, granted = body[5:], b""
        while rest:
            topic_filter, rest = split_string(rest)
            options, rest, granted = rest[0], rest[1:], granted + b"\1"
            self.subscriptions[topic_filter] = body[4], options
            if not options & RETAIN_HANDLING:
                self.fetches += [(topic_filter, topic, payload)
                                 for topic, payload in sorted(self.retained.items(), reverse=True)
                                 if matches(topic_filter, topic)]
        self.send(SUBACK, body[:2] + b"\0" + granted)

    def on_unsubscribe(self, flags, body):
        self.subscriptions.pop(split_string(body[3:])[0])
        self.send(UNSUBACK, body[:2] + b"\0\0")

    def deliver(self, topic_filter, topic, payload, retain):
        identifier, _ = self.subscriptions[topic_filter]
        self.send(PUBLISH, len(topic).to_bytes(2, "big") + topic.encode()
                  + next(self.packet_ids).to_bytes(2, "big")
                  + bytes([2, SUBSCRIPTION_IDENTIFIER, identifier]) + payload, flags=2 | retain)

    def release(self):
        with self.lock:
            while self.fetches:
                self.deliver(*self.fetches.pop(0), retain=True)

    def publish(self, topic, payload, *flags):
        payload = (json.dumps(payload) if isinstance(payload, dict) else payload).encode()
        with self.lock:
            if "-r" in flags:
                self.retained[topic] = payload
            for topic_filter, (_, options) in self.subscriptions.items():
                if matches(topic_filter, topic):
                    self.deliver(topic_filter, topic, payload,
                                 "-r" in flags and bool(options & RETAIN_AS_PUBLISHED))

    def all(self, topic):
        return [payload for heard, payload in list(self.heard) if heard == topic]
