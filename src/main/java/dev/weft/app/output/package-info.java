/** A command's results and progress. {@link dev.weft.app.output.OutputFlags} chooses the printer. */
@NullMarked
package dev.weft.app.output;

import org.jspecify.annotations.NullMarked;
