package dev.weft.train.data;

import dev.weft.model.IdDictionary;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Numbers names in the order of their first appearance. Not safe for many threads. */
final class IdNumbering {
    private final List<String> names = new ArrayList<>();
    private final Map<String, Integer> numbers = new HashMap<>();
    private final LongArrayList hashes = new LongArrayList();

    int size() {
        return names.size();
    }

    int find(String name) {
        return numbers.getOrDefault(name, IdDictionary.ABSENT);
    }

    int findOrAdd(String name) {
        int number = find(name);
        if (number == IdDictionary.ABSENT) {
            number = names.size();
            names.add(name);
            numbers.put(name, number);
            hashes.add(name.chars().asLongStream().reduce(1, (hash, c) -> HashCommon.murmurHash3(hash + c)));
        }
        return number;
    }

    List<String> all() {
        return names;
    }

    /** For each number, a hash of its name that is the same in every process. */
    long[] hashes() {
        return hashes.elements();
    }
}
