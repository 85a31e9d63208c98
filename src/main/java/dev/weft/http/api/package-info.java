/** What the routes need of the service: {@link dev.weft.http.api.Backend} and its records. */
@NullMarked
package dev.weft.http.api;

import org.jspecify.annotations.NullMarked;
