/** The links of a model, and what queries need to know of them. {@link dev.weft.model.graph.GraphTables} builds it all from a {@link dev.weft.model.graph.LinkGraph}. */
@NullMarked
package dev.weft.model.graph;

import org.jspecify.annotations.NullMarked;
