/** How fast Weft trains: beside its peers, beside the machine's limit, and as the data grows. */
@NullMarked
package dev.weft.bench.train;

import org.jspecify.annotations.NullMarked;
