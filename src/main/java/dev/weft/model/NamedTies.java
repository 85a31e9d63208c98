package dev.weft.model;

import dev.weft.model.array.IdDictionary;
import dev.weft.model.graph.TieTable;

/** Ties, with the names of their users and relations. */
public record NamedTies(IdDictionary users, IdDictionary relations, TieTable ties) {
    public NamedTies {
        if (ties.users() != users.size() || ties.relations() != relations.size()) {
            throw new IllegalArgumentException("its links and its names do not belong together");
        }
    }
}
