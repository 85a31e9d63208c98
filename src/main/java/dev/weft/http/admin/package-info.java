/** The endpoints for models, health, metrics and dead letters. {@link dev.weft.http.admin.StatusEndpoint} sums them up. */
@NullMarked
package dev.weft.http.admin;

import org.jspecify.annotations.NullMarked;
