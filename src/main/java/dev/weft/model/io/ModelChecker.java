package dev.weft.model.io;

import dev.weft.model.IndexedLinks;
import dev.weft.model.Model;
import dev.weft.model.NamedTies;
import dev.weft.model.array.ScoredUsers;
import dev.weft.model.factor.SearchOrder;
import dev.weft.model.factor.SearchOrders;
import dev.weft.model.graph.LinkGraph;
import dev.weft.state.Exclusions;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Checks that a model's arrays point only at each other's entries. A checksum shows that the bytes are those that were
 * written; this shows that no query can be led astray by a file that something other than Weft wrote.
 */
final class ModelChecker {
    private ModelChecker() {}

    /** Throws {@link IllegalArgumentException} or {@link IndexOutOfBoundsException}. */
    static void check(Model model) {
        IndexedLinks links = model.links();
        Exclusions exclusions = model.exclusions();
        require(
                Stream.of(
                                exclusions.hidden(),
                                exclusions.barred(),
                                exclusions.quiet(),
                                exclusions.erasedAt(),
                                links.context().defence().discounted())
                        .allMatch(Objects::nonNull),
                "a part is missing");
        for (NamedTies table : List.of(links.counted(), links.withheld())) {
            table.users().validate();
            table.relations().validate();
        }
        Stream.of(links.counted(), links.discounted(), links.withheld())
                .forEach(table -> table.ties().validate());
        int users = model.users().size();
        int relations = model.relations().size();
        require(IntStream.range(0, users).allMatch(links.standings()::isSound), "an account has no such standing");
        SearchOrders orders = model.tensor().orders();
        check(orders.untied(), users);
        check(orders.alike(), users);
        for (int relation = LinkGraph.ANY; relation < relations; relation++) {
            check(orders.of(relation), users);
            for (ScoredUsers leaders :
                    links.graph().readSummary(relation).leaders().values()) {
                require(
                        IntStream.of(leaders.users()).allMatch(user -> user >= 0 && user < users),
                        "a leader is no user");
            }
        }
    }

    private static void check(SearchOrder order, int users) {
        require(order.entries().length() <= users && order.entries().bits() <= 42, "a search order is too long");
        for (int place = 0; place < order.size(); place++) {
            require(order.user(place) < users, "a search order names no user");
        }
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new IllegalArgumentException(otherwise);
        }
    }
}
