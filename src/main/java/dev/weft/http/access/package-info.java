/** Who may call, and with how large a body. Every guarded route passes {@link dev.weft.http.access.AccessGuard}. */
@NullMarked
package dev.weft.http.access;

import org.jspecify.annotations.NullMarked;
