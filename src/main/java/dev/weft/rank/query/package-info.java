/** A {@link dev.weft.rank.query.Query}, its reply, and the state that it is answered against. */
@NullMarked
package dev.weft.rank.query;

import org.jspecify.annotations.NullMarked;
