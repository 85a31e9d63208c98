/** What a cluster's nodes agree on through Kafka: who trains, which models exist, and which files are loaded. */
@NullMarked
package dev.weft.stream.control;

import org.jspecify.annotations.NullMarked;
