/** Getting to Kafka: the topics, the embedded broker, and the clients that write and follow them. */
@NullMarked
package dev.weft.stream;

import org.jspecify.annotations.NullMarked;
