/** {@code weft demo}: the service, on a generated community whose events keep coming. Start at {@link dev.weft.app.demo.DemoCommand}. */
@NullMarked
package dev.weft.app.demo;

import org.jspecify.annotations.NullMarked;
