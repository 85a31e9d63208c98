/** The exactly-once path from events to the stores. Start at {@link dev.weft.stream.topology.IngestTopology}. */
@NullMarked
package dev.weft.stream.topology;

import org.jspecify.annotations.NullMarked;
