/**
 * Getting to Kafka: the topics, the embedded broker, and the clients that write and follow them. Start at {@link
 * dev.weft.stream.Topics}, which is opened with a {@link dev.weft.stream.KafkaConnection}.
 */
@NullMarked
package dev.weft.stream;

import org.jspecify.annotations.NullMarked;
