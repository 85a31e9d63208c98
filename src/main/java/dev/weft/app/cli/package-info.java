/** The commands that work on files, and the flags, output and progress that all commands share. Each is a class such as {@link dev.weft.app.cli.TrainCommand}. */
@NullMarked
package dev.weft.app.cli;

import org.jspecify.annotations.NullMarked;
