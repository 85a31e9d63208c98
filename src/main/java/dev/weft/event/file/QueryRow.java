package dev.weft.event.file;

import org.jspecify.annotations.Nullable;

/**
 * One row of a file of questions for a model.
 *
 * @param target empty in a file of users
 * @param relation null where neither the row nor the options name one
 */
public record QueryRow(
        String source, String target, @Nullable String relation) {}
