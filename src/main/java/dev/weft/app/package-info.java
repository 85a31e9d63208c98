/** The program's entry point: its commands, exit codes and one-line errors. */
@NullMarked
package dev.weft.app;

import org.jspecify.annotations.NullMarked;
