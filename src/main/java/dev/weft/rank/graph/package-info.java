/** Scores from the links themselves: degrees and paths. Start at {@link dev.weft.rank.graph.GraphIndex}. */
@NullMarked
package dev.weft.rank.graph;

import org.jspecify.annotations.NullMarked;
