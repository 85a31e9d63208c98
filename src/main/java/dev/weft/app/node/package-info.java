/**
 * One running Weft: ingest, training and ranking, wired behind the HTTP server, and the commands that work on one.
 * Start at {@link dev.weft.app.node.Node}.
 */
@NullMarked
package dev.weft.app.node;

import org.jspecify.annotations.NullMarked;
