/** Ingest: its rate and its delay beside a plain Kafka Streams topology, and a hub of a million links. */
@NullMarked
package dev.weft.bench.ingest;

import org.jspecify.annotations.NullMarked;
