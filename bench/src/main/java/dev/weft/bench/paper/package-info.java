/** The experiments of the NORT paper. */
@NullMarked
package dev.weft.bench.paper;

import org.jspecify.annotations.NullMarked;
