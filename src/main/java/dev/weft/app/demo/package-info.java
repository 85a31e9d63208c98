/** {@code weft demo}: the service, on a generated community whose events keep coming. */
@NullMarked
package dev.weft.app.demo;

import org.jspecify.annotations.NullMarked;
