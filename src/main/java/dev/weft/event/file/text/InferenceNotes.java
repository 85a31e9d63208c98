package dev.weft.event.file.text;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Everything that was inferred about one file, to be told to the user. */
public final class InferenceNotes {
    public static final String UNDIRECTED = "undirected edges, each read once as written (see relations.mutual)";

    private final Set<String> facts = new LinkedHashSet<>();
    private final Map<String, long[]> counts = new LinkedHashMap<>();

    public void add(String fact) {
        facts.add(fact);
    }

    public boolean has(String fact) {
        return facts.contains(fact);
    }

    /** Counts one more row of a kind. */
    public void count(String kind) {
        counts.computeIfAbsent(kind, first -> new long[1])[0]++;
    }

    public List<String> all() {
        List<String> all = new ArrayList<>(facts);
        counts.forEach((kind, count) -> all.add(kind + ": " + count[0]));
        return List.copyOf(all);
    }
}
