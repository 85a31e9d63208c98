/**
 * What a cluster's nodes agree on through Kafka: who trains, which models exist, and which files are loaded. Start at
 * {@link dev.weft.stream.control.ControlLog}, on which the others are built.
 */
@NullMarked
package dev.weft.stream.control;

import org.jspecify.annotations.NullMarked;
