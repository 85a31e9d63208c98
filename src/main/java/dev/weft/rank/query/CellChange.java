package dev.weft.rank.query;

import dev.weft.state.Cell;

/** The latest state of a cell that has changed since a model was trained. */
public record CellChange(String source, String target, String relation, Cell cell) {}
