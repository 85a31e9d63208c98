package dev.weft.model;

import dev.weft.model.array.IdDictionary;
import dev.weft.model.graph.LinkGraph;
import java.util.List;

/** Cells, with the names of their users and relations. */
public record NamedGraph(IdDictionary users, IdDictionary relations, LinkGraph graph) {
    public static final NamedGraph EMPTY =
            new NamedGraph(new IdDictionary(List.of()), new IdDictionary(List.of()), LinkGraph.empty(0, 0));
}
