/** The file formats of graph tools. Start at {@link dev.weft.event.file.graph.GraphFormats}. */
@NullMarked
package dev.weft.event.file.graph;

import org.jspecify.annotations.NullMarked;
