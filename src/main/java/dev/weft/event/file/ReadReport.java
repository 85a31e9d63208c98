package dev.weft.event.file;

import java.util.List;

/**
 * How a file was read.
 *
 * @param inferred short phrases for people, such as {@code separated by semicolons}
 */
public record ReadReport(long events, long badRows, List<String> inferred) {}
