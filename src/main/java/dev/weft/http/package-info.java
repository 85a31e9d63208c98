/**
 * A node's {@link dev.weft.http.ApiServer}: routes, errors, keys, calls between nodes, metrics and the console. It knows
 * the rest of the service only as a {@link dev.weft.http.api.Backend}. {@code schemas/openapi.yaml} is its
 * contract.
 */
@NullMarked
package dev.weft.http;

import org.jspecify.annotations.NullMarked;
