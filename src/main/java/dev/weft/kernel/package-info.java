/** Dense and sparse loops over floats, each in a scalar and a SIMD form behind {@link dev.weft.kernel.Kernel}. Internal: not part of the Java API. */
@NullMarked
package dev.weft.kernel;

import org.jspecify.annotations.NullMarked;
