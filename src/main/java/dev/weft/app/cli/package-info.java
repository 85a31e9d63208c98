/** The commands that work on files, and the flags, output and progress that all commands share. */
@NullMarked
package dev.weft.app.cli;

import org.jspecify.annotations.NullMarked;
