/**
 * The exactly-once topology from events to RocksDB, and everything that reads what it stores.
 *
 * <p>Each user has a home partition. An entry about a pair of users is kept at the home of its source and mirrored at
 * the home of its target, so one partition answers a query. docs/architecture.md gives the layout of the keys.
 */
@NullMarked
package dev.weft.stream.ingest;

import org.jspecify.annotations.NullMarked;
