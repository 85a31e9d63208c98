/** The program's commands, exit codes and one-line errors. Start at {@link dev.weft.app.Main}. */
@NullMarked
package dev.weft.app;

import org.jspecify.annotations.NullMarked;
