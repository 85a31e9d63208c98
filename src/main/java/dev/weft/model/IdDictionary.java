package dev.weft.model;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The dictionary between names and the numbers 0 to size − 1 that the arrays use. Immutable. */
public final class IdDictionary {
    /** The number of a name that is not here. */
    public static final int ABSENT = -1;

    private final List<String> names;
    // Unlike an open-addressed table, HashMap stays quick when someone chooses ids whose hashes collide.
    private final Map<String, Integer> numbers;

    /** Numbers the names in their order; throws {@link IllegalArgumentException} if one repeats. */
    public IdDictionary(List<String> names) {
        this.names = List.copyOf(names);
        numbers = new HashMap<>(names.size() / 3 * 4 + 4);
        for (String name : this.names) {
            if (numbers.put(name, numbers.size()) != null) {
                throw new IllegalArgumentException("a name is listed twice");
            }
        }
    }

    public int size() {
        return names.size();
    }

    public String name(int number) {
        return names.get(number);
    }

    /** The name's number, or {@link #ABSENT}. */
    public int number(String name) {
        return numbers.getOrDefault(name, ABSENT);
    }

    public List<String> all() {
        return names;
    }
}
