package dev.weft.train.data;

import dev.weft.model.graph.LinkGraph;
import java.util.Arrays;

/**
 * Numbers users so that those who link to each other sit together. A sparse product then reads the same few thousand
 * rows of a factor over and over, from the cache.
 *
 * <p>This is label propagation: each user in turn takes the label that is commonest among those they link to.
 */
final class UserReordering {
    private static final int PASSES = 4;

    /** A community whose rows outgrow the cache gains nothing, and one label would otherwise swallow the graph. */
    private static final int MAX_COMMUNITY = 4096;

    private UserReordering() {}

    /** Each user's new number. */
    static int[] numbers(LinkGraph graph) {
        int[] labels = new int[graph.users()];
        Arrays.setAll(labels, user -> user);
        int[] sizes = new int[labels.length];
        Arrays.fill(sizes, 1);
        int[] votes = new int[labels.length];
        for (int pass = 0; pass < PASSES; pass++) {
            for (int user = 0; user < labels.length; user++) {
                sizes[labels[user]]--;
                labels[user] = commonest(graph, user, labels, sizes, votes);
                sizes[labels[user]]++;
            }
        }
        int[] next = new int[labels.length];
        for (int label = 1; label < next.length; label++) {
            next[label] = next[label - 1] + sizes[label - 1];
        }
        int[] numbers = new int[labels.length];
        for (int user = 0; user < labels.length; user++) {
            numbers[user] = next[labels[user]]++;
        }
        return numbers;
    }

    private static int commonest(LinkGraph graph, int user, int[] labels, int[] sizes, int[] votes) {
        int best = labels[user];
        for (int cell = graph.start(user); cell < graph.end(user); cell++) {
            int label = labels[graph.target(cell)];
            votes[label]++;
            if (sizes[label] < MAX_COMMUNITY && votes[label] > votes[best]) {
                best = label;
            }
        }
        for (int cell = graph.start(user); cell < graph.end(user); cell++) {
            votes[labels[graph.target(cell)]] = 0;
        }
        return best;
    }
}
