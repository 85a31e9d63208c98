/** One request and its reply, which an {@link dev.weft.http.exchange.Endpoint} handles here or on another node. */
@NullMarked
package dev.weft.http.exchange;

import org.jspecify.annotations.NullMarked;
