/** The model on disk. {@link dev.weft.model.io.ModelFile} reads and writes it. */
@NullMarked
package dev.weft.model.io;

import org.jspecify.annotations.NullMarked;
