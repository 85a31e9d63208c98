/**
 * Runs and watches the topology, and reads its changelogs. Start at {@link dev.weft.stream.ingest.IngestService}.
 *
 * <p>Each user has a home partition. An entry about a pair of users is kept at the home of its source and mirrored at
 * the home of its target, so one partition answers a query. docs/architecture.md gives the layout of the keys.
 */
@NullMarked
package dev.weft.stream.ingest;

import org.jspecify.annotations.NullMarked;
