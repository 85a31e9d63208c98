package dev.weft.model;

/** Everything that ranking needs from one training run. Immutable. */
public record Model(ModelSummary summary) {}
