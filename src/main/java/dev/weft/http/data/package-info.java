/** The endpoints for events, lists, scores, links and users. {@link dev.weft.http.data.RecommendEndpoint} is the main one. */
@NullMarked
package dev.weft.http.data;

import org.jspecify.annotations.NullMarked;
