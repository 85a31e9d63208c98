/** What the benchmarks share: the standard load, child processes and tables. */
@NullMarked
package dev.weft.bench.support;

import org.jspecify.annotations.NullMarked;
