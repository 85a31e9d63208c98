package dev.weft.model;

import dev.weft.model.array.IdDictionary;
import dev.weft.model.graph.AgeScale;
import dev.weft.model.graph.LinkGraph;
import dev.weft.model.influence.AccountStandings;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Every live cell, sorted by what it may be used for, before it is packed into {@link IndexedLinks}. Immutable.
 *
 * @param counted the public links that count, which are all that training sees
 * @param discounted those that the defence left out, numbered likewise
 * @param withheld the private, negative and ignored ones
 * @param lastActive for each user of {@code counted}, the time of their last public link; 0 if they sent none
 */
@SuppressWarnings("ArrayRecordComponent")
public record SortedLinks(
        NamedGraph counted,
        LinkGraph discounted,
        NamedGraph withheld,
        AgeScale timeline,
        long[] lastActive,
        AccountStandings standings,
        IndexedLinks.Context context) {
    /** Links that all count, with no more known of their times than their ages tell. */
    public static SortedLinks allCounted(NamedGraph links, AgeScale timeline, IndexedLinks.Context context) {
        LinkGraph graph = links.graph();
        long[] lastActive = new long[graph.users()];
        Arrays.setAll(
                lastActive,
                user -> IntStream.range(graph.start(user), graph.end(user)).map(graph::lastAge).min().stream()
                        .mapToLong(timeline::time)
                        .sum());
        AccountStandings unknown = AccountStandings.unknown(graph.users());
        return new SortedLinks(
                links,
                LinkGraph.empty(graph.users(), graph.relations()),
                NamedGraph.EMPTY,
                timeline,
                lastActive,
                unknown,
                context);
    }

    /** The same with each user u numbered {@code numbers[u]}. */
    public SortedLinks renumbered(int[] numbers) {
        int[] old = new int[numbers.length];
        for (int user = 0; user < numbers.length; user++) {
            old[numbers[user]] = user;
        }
        IdDictionary users = IdDictionary.of(old.length, user -> counted.users().name(old[user]));
        return new SortedLinks(
                new NamedGraph(users, counted.relations(), counted.graph().renumbered(numbers)),
                discounted.renumbered(numbers),
                withheld,
                timeline,
                IntStream.of(old).mapToLong(user -> lastActive[user]).toArray(),
                standings.select(old),
                context);
    }
}
