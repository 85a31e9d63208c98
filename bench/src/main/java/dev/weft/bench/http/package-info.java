/** The running service under HTTP load. */
@NullMarked
package dev.weft.bench.http;

import org.jspecify.annotations.NullMarked;
