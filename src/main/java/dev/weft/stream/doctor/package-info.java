/**
 * Checks that a Kafka which others run will keep Weft's data: the broker, each topic's settings and the principal's
 * rights. {@link dev.weft.stream.doctor.KafkaDoctor} checks once and changes nothing. {@link
 * dev.weft.stream.doctor.KafkaMonitor} keeps checking for a node, and repairs what it may.
 */
@NullMarked
package dev.weft.stream.doctor;

import org.jspecify.annotations.NullMarked;
