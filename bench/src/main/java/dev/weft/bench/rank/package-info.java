/** How good the lists are, and how fast the factors are searched. */
@NullMarked
package dev.weft.bench.rank;

import org.jspecify.annotations.NullMarked;
